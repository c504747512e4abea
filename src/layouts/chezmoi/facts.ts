import type { Path } from "../../model/paths.js";
import { childEnvironment } from "../../system/environment.js";
import { home } from "../../system/home.js";
import { ARCH, hostname, IS_MAC, ownIds, PLATFORM } from "../../system/os.js";
import { env } from "../../system/process-context.js";
import { runCaptured } from "../../system/processes.js";
import { readText } from "../../system/read.js";
import { type GoMap, toGoMap } from "../../templates/go/values.js";
import { fullHostname, parseOsRelease, recordWithId } from "./host-files.js";

/** The version of chezmoi whose results dot gives. */
export const CHEZMOI_VERSION = "2.70.0";

/** Go's names, where they differ from Node's. */
const GO_ARCH: Readonly<Record<string, string>> = { x64: "amd64", ia32: "386", ppc64: "ppc64le" };

/** The part of `.chezmoi` that describes this host. */
export function hostFacts(): GoMap {
  const fqdnHostname = fullHostname(hostname(), readIfPossible);
  const osRelease = readIfPossible("/etc/os-release") ?? readIfPossible("/usr/lib/os-release");
  return toGoMap({
    ...account(),
    arch: GO_ARCH[ARCH] ?? ARCH,
    fqdnHostname,
    homeDir: home(),
    hostname: fqdnHostname.split(".")[0],
    kernel: kernel(),
    os: PLATFORM,
    osRelease: parseOsRelease(osRelease ?? ""),
    pathListSeparator: ":",
    pathSeparator: "/",
    version: { builtBy: "", commit: "", date: "", version: CHEZMOI_VERSION },
    windowsVersion: {},
  });
}

/** Bun's `os.userInfo` only repeats $USER, so the names come from the files that Go reads. */
function account(): Record<"uid" | "gid" | "username" | "group", string> {
  const ids = ownIds();
  const uid = String(ids.uid);
  const user = recordWithId(readIfPossible("/etc/passwd") ?? "", uid);
  const username = user?.[0] ?? (env().USER || askMac("-un"));
  if (username === "") return { uid: "", gid: "", username, group: "" };
  const gid = user?.[3] ?? String(ids.gid);
  const group = recordWithId(readIfPossible("/etc/group") ?? "", gid)?.[0] ?? askMac("-gn");
  return { uid, gid, username, group };
}

/** macOS keeps only its built-in users and groups in files. */
function askMac(flag: string): string {
  if (!IS_MAC) return "";
  const { stdout } = runCaptured({ program: "/usr/bin/id", args: [flag], env: childEnvironment() });
  return stdout.toString().trim();
}

function kernel(): GoMap {
  const facts: GoMap = new Map();
  for (const name of IS_MAC ? [] : ["osrelease", "ostype", "version"]) {
    const text = readIfPossible(`/proc/sys/kernel/${name}`);
    if (text !== undefined) facts.set(name, text.trim());
  }
  return facts;
}

/** chezmoi goes on without a fact whose file it cannot read. */
function readIfPossible(path: Path): string | undefined {
  try {
    return readText(path);
  } catch {
    return undefined;
  }
}
