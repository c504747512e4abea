import { execFile, spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { dirname } from "node:path";
import { isatty } from "node:tty";
import { readConfig } from "../content/text.js";
import { expand, toPath } from "../disk/home.js";
import { IS_ROOT, inheritOwner, makeOwnDirectory } from "../disk/owner.js";
import { stat } from "../disk/read.js";
import { DotError, errorCode } from "../model/errors.js";
import { MIB } from "../model/limits.js";
import { ancestorsOf, joinPath, type Path } from "../model/paths.js";
import type { Owner } from "../model/snapshot.js";

export type GitConfig = Readonly<Record<string, string>>;

export interface GitOptions {
  readonly input?: Buffer | string;
  readonly env?: Readonly<Record<string, string>>;
  readonly config?: GitConfig;
}

export interface GitResult {
  readonly ok: boolean;
  readonly status: number | null;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** These would aim git at another repo, or change what a path means. Keys and helpers stay. */
const MISLEADING =
  /^GIT_(?:DIR|COMMON_DIR|(?:IMPLICIT_)?WORK_TREE|(?:INDEX|GRAFT|SHALLOW)_FILE|CONFIG|NAMESPACE|PREFIX|QUARANTINE_PATH|\w*OBJECT_DIRECTOR\w+|\w+_PATHSPECS)$/;

/** `.git/info/attributes` outranks `core.autocrlf` and every `.gitattributes`. */
const SAME_BYTES = "* -text -ident !working-tree-encoding";

/** The `git` on PATH, in one directory, as the user who owns that directory. */
export class Git {
  constructor(
    readonly directory: Path,
    private readonly defaults: GitOptions = {},
  ) {}

  /** The same git with more settings, such as another index. */
  with({ env, config }: GitOptions): Git {
    return new Git(this.directory, {
      env: { ...this.defaults.env, ...env },
      config: { ...this.defaults.config, ...config },
    });
  }

  /** For a command whose failure is an answer. */
  attempt(args: readonly string[], options: GitOptions = {}): GitResult {
    const spawn = { ...this.with(options).#spawnOptions(), input: options.input ?? "" };
    const { status, stdout, stderr, error } = spawnSync("git", args, spawn);
    if (errorCode(error) === "ENOENT") {
      throw new DotError("no-git", "git is not installed, or not on PATH", "install git");
    }
    if (error && errorCode(error) !== "EPIPE") throw error;
    return { ok: status === 0, status, stdout, stderr: stderr.toString() };
  }

  bytes(args: readonly string[], options?: GitOptions): Buffer {
    const result = this.attempt(args, options);
    if (result.ok) return result.stdout;
    throw new DotError(
      "git",
      `git ${args[0]} failed in ${this.directory}: ${complaintOf(result)}`,
      `mend that (see \`git -C ${this.directory} status\`), then run the command again`,
    );
  }

  run(args: readonly string[], options?: GitOptions): string {
    return this.bytes(args, options).toString().trimEnd();
  }

  /** The output, or undefined where git says no. */
  ask(args: readonly string[], options?: GitOptions): string | undefined {
    const { ok, stdout } = this.attempt(args, options);
    return ok ? stdout.toString().trimEnd() : undefined;
  }

  /** Like `ask`, but dot goes on working meanwhile. A missing git also says no. */
  askLater(args: readonly string[]): Promise<string | undefined> {
    return new Promise((resolve) => {
      execFile("git", args, this.#spawnOptions(), (error, stdout) =>
        resolve(error ? undefined : stdout),
      );
    });
  }

  /** The records of a command that was given `-z`. */
  records(args: readonly string[], options?: GitOptions): string[] {
    return splitRecords(this.bytes(args, options).toString());
  }

  /** Where git keeps a file of this name for the checkout. */
  ownFile(name: string): Path {
    return toPath(this.run(["rev-parse", "--git-path", name]), this.directory);
  }

  #spawnOptions(): SpawnSettings {
    const inherited = Object.entries(process.env).filter(([name]) => !MISLEADING.test(name));
    const env = {
      ...Object.fromEntries(inherited),
      ...(isatty(0) ? {} : { GIT_TERMINAL_PROMPT: "0" }),
      ...configVariables({ "core.fsmonitor": "false", ...this.defaults.config }),
      GIT_LITERAL_PATHSPECS: "1",
      LANGUAGE: "en",
      ...this.defaults.env,
    };
    return { cwd: expand(this.directory), env, maxBuffer: 1024 * MIB, ...ownerOf(this.directory) };
  }
}

interface SpawnSettings extends Partial<Owner> {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly maxBuffer: number;
}

export function splitRecords(output: string): string[] {
  return output.split("\0").slice(0, -1);
}

export function joinRecords(records: readonly string[]): string {
  return records.map((record) => `${record}\0`).join("");
}

/** The line of git's error output that says what went wrong. */
export function complaintOf({ stderr, stdout }: GitResult): string {
  const lines = `${stderr}\n${stdout}`.split(/[\r\n]+/).map((line) => line.trim());
  const line =
    lines.find((each) => /^(?:ssh|fatal|error|remote):./.test(each)) ?? lines.find(Boolean);
  return line?.replace(/^(?:fatal|error): /, "") ?? "it gave no reason";
}

/** Makes `path`, and its parents, and an empty git repo in it. */
export function initGit(path: Path): void {
  gitAbove(path).run(["init", "--quiet", "--", expand(path)]);
  keepBytes(new Git(path));
}

/** For a command that creates `path`: it runs in the nearest directory that exists. */
export function gitAbove(path: Path): Git {
  return new Git([path, ...ancestorsOf(path)].find((each) => stat(each)?.isDirectory()) ?? "/");
}

/** Stops git from converting line ends and encodings, so that every host gets the same bytes. */
export function keepBytes(git: Git): void {
  const attributes = git.ownFile("info/attributes");
  if (readConfig(attributes)?.text.includes(SAME_BYTES)) return;
  // Files that git converted on checkout must not look edited once it stops converting.
  git.attempt(["update-index", "-q", "--refresh"]);
  appendSameBytes(attributes);
}

/** A git whose clones keep their bytes from the first checkout on, as submodules need. */
export function cloningBytes(git: Git): Git {
  const template = git.ownFile("dot-template");
  const attributes = joinPath(template, "info/attributes");
  if (!stat(attributes)) appendSameBytes(attributes);
  return git.with({ env: { GIT_TEMPLATE_DIR: expand(template) } });
}

function appendSameBytes(attributes: Path): void {
  const file = expand(attributes);
  makeOwnDirectory(dirname(file), 0o777);
  appendFileSync(file, `\n# dot: the same bytes on every host\n${SAME_BYTES}\n`);
  inheritOwner(file);
}

/** Under sudo, the user whose directory this is: git must leave nothing of root's in it. */
function ownerOf(directory: Path): Owner | undefined {
  const stats = IS_ROOT ? stat(directory) : undefined;
  return stats && stats.uid !== 0 ? { uid: stats.uid, gid: stats.gid } : undefined;
}

/** Unlike `-c`, these variables take any key. They go after those that the user has set. */
function configVariables(config: GitConfig): Record<string, string> {
  let count = Number(process.env.GIT_CONFIG_COUNT) || 0;
  const variables: Record<string, string> = {};
  for (const [key, value] of Object.entries(config)) {
    variables[`GIT_CONFIG_KEY_${count}`] = key;
    variables[`GIT_CONFIG_VALUE_${count++}`] = value;
  }
  return { ...variables, GIT_CONFIG_COUNT: String(count) };
}
