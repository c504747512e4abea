import { expand, home } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import { readMounts } from "../../ledger/mounts.js";
import { isWithin, type Path, parentOf } from "../../model/paths.js";
import type { Session } from "../session/session.js";

// An unmounted disk leaves an empty directory, just as deleting its files would. Only a record of
// the mount point tells the two apart.

/** Whether a directory lies on another file system than its parent. */
export function isMounted(directory: Path): boolean {
  try {
    const own = stat(directory);
    return own !== undefined && own.dev !== stat(parentOf(directory) ?? directory)?.dev;
  } catch {
    return false;
  }
}

/** What the ledger has to learn about the directories above targets that are in place. */
export function mountChanges(
  { db, inspector }: Session,
  targets: readonly Path[],
): Map<Path, boolean> {
  const known = readMounts(db);
  const seen = new Set<Path>();
  const changes = new Map<Path, boolean>();
  for (const target of targets) {
    let up = parentOf(inspector.locate(target));
    // While home is there, so is every disk above it.
    for (; up && !seen.has(up) && !isWithin(home, expand(up)); up = parentOf(up)) {
      seen.add(up);
      const isMountedNow = isMounted(up);
      if (isMountedNow !== known.has(up)) changes.set(up, isMountedNow);
    }
  }
  return changes;
}
