import { existsSync } from "node:fs";
import { IS_MAC } from "../os.js";
import { env } from "../process-context.js";
import { childProcess } from "../processes.js";

// Node has no call for ACLs or extended attributes, so the system's programs do that work, each for
// many files at once. All paths here are absolute.

/** Keeps a command line well below every system's limit. */
const MAX_ARGUMENT_BYTES = 60_000;

/**
 * Makes a file in `directory` for each of `names` in its folder `from`, with the attributes of the
 * file that this name links to. Returns the names for which that failed, or undefined if the
 * system's `cp` cannot copy attributes at all.
 */
export function copyAttributes(directory: string, names: readonly string[]): string[] | undefined {
  // The cp of macOS copies extended attributes unasked. Its -p would add flags such as `uchg`.
  const flags = IS_MAC ? [] : ["--attributes-only", "--preserve=mode,xattr"];
  const { ok, errors } = run("cp", [...flags, ...names.map((it) => `from/${it}`), "."], directory);
  if (ok && errors === "") return [];
  const named = new Set(errors.split(/[\s'"/:]+/));
  const failed = names.filter((name) => named.has(name));
  return failed.length > 0 || ok ? failed : undefined;
}

/** The files whose ACL `copyAttributes` leaves behind. */
export function withUncopiedAcl(files: readonly string[]): string[] {
  return IS_MAC ? matching(files, anyHasAcl) : [];
}

/** The files that have an ACL or, where `getfattr` is installed, other extended attributes. */
export function withAttributes(files: readonly string[]): string[] {
  return matching(files, (some) => anyHasAcl(some) || anyHasXattr(some));
}

/** Removes the ACL that a directory passes on to new files. Returns false if it cannot. */
export function dropInheritedAcl(directory: string): boolean {
  if (!anyHasAcl([directory])) return true;
  return (IS_MAC ? run("chmod", ["-N", directory]) : run("setfacl", ["-b", directory])).ok;
}

function anyHasAcl(paths: readonly string[]): boolean {
  const { output } = run("ls", [IS_MAC ? "-ldnqe" : "-ldnq", ...paths]);
  return (IS_MAC ? /^ *\d+: /m : /^\S{10}\+/m).test(output);
}

/** Security labels do not count: the system gives one to every file. */
function anyHasXattr(paths: readonly string[]): boolean {
  return !IS_MAC && run("getfattr", ["-h", "-m", "^(user|trusted)\\.", ...paths]).output !== "";
}

/**
 * Finds the matching paths by halving the list, so that a list without any match costs one process.
 */
function matching(paths: readonly string[], any: (some: readonly string[]) => boolean): string[] {
  const fits = paths.length === 1 || Buffer.byteLength(paths.join(" ")) <= MAX_ARGUMENT_BYTES;
  if (paths.length === 0 || (fits && !any(paths))) return [];
  if (paths.length === 1) return [...paths];
  const half = paths.length >> 1;
  return [...matching(paths.slice(0, half), any), ...matching(paths.slice(half), any)];
}

interface Outcome {
  readonly ok: boolean;
  readonly output: string;
  readonly errors: string;
}

/** The system's own program comes first: on macOS, PATH may lead to GNU's, with other flags. */
function run(name: string, args: readonly string[], cwd = "/"): Outcome {
  const program = [`/bin/${name}`, `/usr/bin/${name}`].find((it) => existsSync(it)) ?? name;
  const { status, stdout, stderr } = childProcess().spawnSync(program, args, {
    cwd,
    env: { PATH: env().PATH, LC_ALL: "C" },
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  return { ok: status === 0, output: stdout ?? "", errors: stderr ?? "" };
}
