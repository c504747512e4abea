import type { Reporter } from "../../engine/context.js";
import type { OwnFiles } from "../../engine/own-files.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { DotError } from "../../model/errors.js";
import { foldName, isWithin, type Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { expand } from "../../system/home.js";
import { lstat, realLocation, realPath, stat } from "../../system/read.js";
import { isNeverManaged } from "../../system/walk.js";

/** Refuses what can never be tracked, and says whether the path is to be taken as a directory. */
export function checkTrackable(
  wanted: Wanted,
  own: OwnFiles,
  path: Path,
  followLink: boolean,
): boolean {
  const refuse = (why: string, hint: string): DotError =>
    new DotError("not-trackable", `${path}: ${why}`, hint);
  const stats = lstat(path);
  if (!stats) throw new DotError("ENOENT", `${path}: no such file or directory`, "check the path");

  const isKnown = wanted.entries.has(path) || wanted.directories.has(path);
  const leadsOn = followLink || wanted.directories.has(path) || path === "~";
  const isDirectory = (leadsOn ? stat(path) : stats)?.isDirectory() ?? false;
  const real = isDirectory ? realPath(path) : realLocation(path);
  if (isDirectory && (real === "~" || isWithin(expand("~"), expand(real)))) {
    throw refuse("all of home cannot be tracked", "name files in it; `dot discover` suggests some");
  }
  const ownFile = isKnown ? undefined : own.describe(real);
  if (ownFile)
    throw refuse(`it is ${ownFile}`, "track the files that programs read, not dot's own");
  if (path.split("/").slice(1).some(isNeverManaged)) {
    throw refuse("VCS data, swap and backup files are never managed", "give it another name");
  }
  if (!isDirectory && !stats.isFile() && !stats.isSymbolicLink()) {
    throw refuse(
      "it is a socket, FIFO or device",
      "only files, links and directories can be tracked",
    );
  }
  return isDirectory;
}

/** Sources are encrypted from their targets, so one without a target would stay plain. */
export function requireDeployed(wanted: Wanted, root: Path): void {
  const absent = [...wanted.entries.keys()].find((path) => isWithin(path, root) && !lstat(path));
  if (absent === undefined) return;
  const message = `${absent} is in the repo but not on disk, so it cannot be encrypted`;
  throw new DotError("conversion", message, `run \`dot apply ${shellPath(root)}\` first`);
}

export function warnOfCase(reporter: Reporter, wanted: Wanted, taken: Iterable<Path>): void {
  const byFolded = new Map<string, Path>();
  for (const path of new Set([...wanted.entries.keys(), ...taken])) {
    const twin = byFolded.get(foldName(path));
    byFolded.set(foldName(path), path);
    if (twin === undefined || wanted.entries.has(path)) continue;
    reporter.warn(
      `${twin} and ${path} differ only in case or in how an accent is stored, and will collide on macOS`,
    );
  }
}
