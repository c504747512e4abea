import { DotError } from "../../model/errors.js";
import { type Finding, isLinked } from "../../model/finding.js";
import { MAX_TRACKED_AT_ONCE } from "../../model/limits.js";
import { joinPath, type Path } from "../../model/paths.js";
import { type Effect, replacement } from "../../model/plan.js";
import { ABSENT, type FileSnapshot, type Snapshot, sameSnapshot } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import { walk } from "../../system/walk.js";

/**
 * The effects that put `after` in place of whatever is there. Each file of a replaced directory is
 * backed up.
 */
export function planReplace(
  inspector: Inspector,
  path: Path,
  current: Pick<Finding, "onDisk" | "linkKind">,
  after: Snapshot,
): Effect[] {
  const { onDisk } = current;
  const isHardlink = after.kind === "file" && after.hardlinkTo !== undefined;
  if (sameSnapshot(onDisk, after) && !isLinked(current) && !isHardlink) return [];
  if (onDisk.kind === "special") throw inTheWay(path, "is a socket, FIFO or device");
  const effect = replacement(path, onDisk, after);
  return onDisk.kind === "directory" ? [...planEmptying(inspector, path), effect] : [effect];
}

function planEmptying(inspector: Inspector, directory: Path): Effect[] {
  const { files, directories, skipped, unreadable } = walk(directory, () => false);
  if (skipped.length + unreadable.length > 0 || files.length > MAX_TRACKED_AT_ONCE) {
    throw inTheWay(directory, "is a directory with more in it than the ledger can keep");
  }
  return [...files, ...directories.reverse()]
    .map((relative) => joinPath(directory, relative))
    .map((path) => replacement(path, inspector.snapshot(path), ABSENT));
}

function inTheWay(path: Path, why: string): DotError {
  return new DotError("in-the-way", `${path}: ${why}`, "move it away, then run the command again");
}

export function chmod(path: Path, before: FileSnapshot, mode: number): Effect {
  return replacement(path, before, { ...before, mode });
}
