import type { Entry } from "../model/entry.js";
import { isWithin, type Path, parentOf } from "../model/paths.js";
import { toPath } from "../system/home.js";
import { lstat, readLink } from "../system/read.js";
import { unknownEntry } from "./entry-collector.js";
import { emptySubmodules } from "./submodules.js";

/**
 * Marks a source as unknown if it is a link into an empty submodule. If dot copied the link, its
 * text would be resolved from the target's directory and would never reach the submodule.
 */
export function awaitingSubmodules(entries: Entry[], repo: Path): Entry[] {
  const empty = emptySubmodules(repo);
  if (empty.length === 0) return entries;
  return entries.map((entry) => {
    const { source, linksToLinks } = entry;
    if (!linksToLinks || !source || !lstat(source)?.isSymbolicLink()) return entry;
    const end = toPath(readLink(source), parentOf(source));
    const submodule = empty.find((each) => isWithin(end, each.source));
    return submodule ? unknownEntry(entry, submodule.problem) : entry;
  });
}
