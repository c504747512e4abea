import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { hostname, kernel, machineType, userName } from "../../system/os.js";
import { places } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { findPrograms, runCaptured } from "../../system/processes.js";
import { exists, readStart, readText } from "../../system/read.js";
import { GitConfig } from "../bare/git-config.js";
import type { LayoutContext } from "../layout.js";

/** This host, under the names that yadm's conditions and templates use. */
export type Facts = Readonly<Record<Fact, string>> & { readonly classes: readonly string[] };
export type Fact = "arch" | "os" | "distro" | "distro_family" | "class" | "hostname" | "user";

/** The installed yadm's version, as 302 for 3.2. Its rules hold, as it would undo any others. */
export function installedVersion(): number {
  const [script] = findPrograms("yadm", env().PATH ?? "", "~");
  const start = script ? readStart(script, 4096).toString() : "";
  const [, major, minor] = /^VERSION=(\d+)\.(\d+)/m.exec(start) ?? [];
  return major ? Number(major) * 100 + Number(minor) : Number.POSITIVE_INFINITY;
}

export async function readFacts(
  repo: Repo,
  context: LayoutContext,
  version: number,
): Promise<Facts> {
  const config = GitConfig.read([
    joinPath(places().config, "git/config"),
    "~/.gitconfig",
    joinPath(repo.path, "config"),
  ]);
  const release = exists("/etc/os-release") ? readText("/etc/os-release") : "";
  const released = (key: string): string | undefined =>
    new RegExp(`^${key}=(.*)`, "m").exec(release)?.[1]?.replaceAll('"', "");
  const isWsl = exists("/proc/version") && /microsoft/i.test(readText("/proc/version"));
  const classes = config.all("local.class");
  return {
    classes,
    class: classes.at(-1) ?? "",
    arch: config.get("local.arch") ?? machineType(),
    os: config.get("local.os") ?? (isWsl ? "WSL" : kernel().name),
    hostname: config.get("local.hostname") ?? hostname().replace(/\..*/, ""),
    user: config.get("local.user") ?? userName(),
    distro: config.get("local.distro") ?? (await lsbName(context, release)) ?? released("ID") ?? "",
    distro_family:
      config.get("local.distro-family") ??
      released("ID_LIKE") ??
      ((version >= 304 && released("ID")) || ""),
  };
}

/** yadm prefers `lsb_release`, which is slow, and spells a name in its own way. */
async function lsbName({ cached }: LayoutContext, release: string): Promise<string | undefined> {
  const [program] = findPrograms("lsb_release", env().PATH ?? "", "~");
  if (!program) return undefined;
  return cached("lsb_release", `${program}\n${release}`, async () =>
    runCaptured({ program, args: ["-si"], env: env() })
      .stdout.toString()
      .trim(),
  );
}
