import { readlinkSync } from "node:fs";
import { expand, toPath } from "../disk/home.js";
import { lstat } from "../disk/read.js";
import type { Entry } from "../model/entry.js";
import { isWithin, type Path, parentOf } from "../model/paths.js";
import { unknownEntry } from "./gathering.js";
import { emptySubmodules } from "./submodules.js";

/**
 * A source that is a link into an empty submodule is as unknown as the submodule. Deployed as it
 * stands, its text would be read from the target's directory and never lead there.
 */
export function awaitingSubmodules(entries: Entry[], repo: Path): Entry[] {
  const empty = emptySubmodules(repo);
  if (empty.length === 0) return entries;
  return entries.map((entry) => {
    const { source, linksToLinks } = entry;
    if (!linksToLinks || !source || !lstat(source)?.isSymbolicLink()) return entry;
    const end = toPath(readlinkSync(expand(source)), parentOf(source));
    const submodule = empty.find((each) => isWithin(end, each.source));
    return submodule ? unknownEntry(entry, submodule.problem) : entry;
  });
}
