import { awaitsFetch, type Base, type Finding } from "../../model/finding.js";
import { isWithin, type Path, parentOf } from "../../model/paths.js";
import { isContent, sameContent } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import type { Inspector } from "../../system/inspector.js";
import { lstat } from "../../system/read.js";

// A status fetches nothing. A file that needs a download or a secret is no error: `apply` fetches it.

/** Gives an error that only awaits a fetch the state that follows from the base and the disk alone. */
export function asUnfetched(inspector: Inspector, finding: Finding): Finding {
  if (!awaitsFetch(finding)) return finding;
  try {
    return { ...finding, state: stateOnDisk(inspector, finding) };
  } catch {
    // The target cannot be read, which is an error in any case.
    return finding;
  }
}

/** The finding for a directory whose files are not known before a download or a secret is fetched. */
export function asUnfetchedDirectory(finding: Finding, bases: ReadonlyMap<Path, Base>): Finding {
  const hasFiles = [...bases].some(([path, { source }]) => !source && isWithin(path, finding.path));
  return { ...finding, state: hasFiles || !parentOf(finding.path) ? "outdated" : "new" };
}

function stateOnDisk(inspector: Inspector, { path, base }: Finding): State {
  if (!base) return "new";
  if (!lstat(path)) return "missing";
  const onDisk = inspector.snapshot(path);
  const isCopy = base.method === "copy" && !base.part && isContent(onDisk);
  return isCopy && !sameContent(onDisk, base) ? "modified" : "outdated";
}
