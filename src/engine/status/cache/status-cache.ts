import type { Entry } from "../../../model/entry.js";
import type { Finding } from "../../../model/finding.js";
import type { Path } from "../../../model/paths.js";

/** Lets a status of everything leave out the files that are known to be `ok`. The answer is the same. */
export interface StatusCache {
  /** The entries that have to be classified. `isAllowed` is asked anew, as it depends on other entries. */
  selectChanged(entries: readonly Entry[], isAllowed: (entry: Entry) => boolean): readonly Entry[];
  /** Takes the findings of those entries, once their bases have been written. */
  update(findings: readonly Finding[]): void;
  /** After `update`: the target directories that hold only `ok` files, and so no orphan. */
  cleanDirectories(): ReadonlySet<Path>;
  /** For some directories of repos, a text that changes whenever any of their files does. */
  readonly sourceDigests: ReadonlyMap<Path, string>;
}

export const NO_CACHE: StatusCache = {
  selectChanged: (entries) => entries,
  update: () => {},
  cleanDirectories: () => new Set(),
  sourceDigests: new Map(),
};
