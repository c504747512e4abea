import { readMounts } from "../../ledger/mounts.js";
import { isWithin, type Path, parentOf } from "../../model/paths.js";
import { expand, home } from "../../system/home.js";
import { stat } from "../../system/read.js";
import type { Context } from "../context.js";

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

/**
 * The changes to the ledger's record of mount points, for the directories above existing targets.
 */
export function mountChanges(
  { ledger, inspector }: Pick<Context, "ledger" | "inspector">,
  targets: readonly Path[],
): Map<Path, boolean> {
  const known = readMounts(ledger);
  const seen = new Set<Path>();
  const changes = new Map<Path, boolean>();
  for (const target of targets) {
    let up = parentOf(inspector.locate(target));
    // Home is there, so every disk above it is mounted.
    for (; up && !seen.has(up) && !isWithin(home(), expand(up)); up = parentOf(up)) {
      seen.add(up);
      const isMountedNow = isMounted(up);
      if (isMountedNow !== known.has(up)) changes.set(up, isMountedNow);
    }
  }
  return changes;
}
