import type { Entry, GitVersion } from "../../model/entry.js";
import { isExecutable } from "../../model/mode.js";
import { FROM_DISK, type IndexRecord } from "../../model/plan.js";
import { type Content, modeOf, type Snapshot, sameContent } from "../../model/snapshot.js";

// In a bare repo no file is written for a source. Its index changes instead.

/** Sets what the index has for an entry; `null` is nothing. Other entries get no record. */
export function indexRecords({ origin, target, repo }: Entry, after: string | null): IndexRecord[] {
  if (origin.type !== "git") return [];
  const before = origin.staged?.item ?? null;
  return before === after ? [] : [{ table: "index", key: target, repo, before, after }];
}

/** The records by which the index follows a target that gets `content` in place of `replaced`. */
export function planStaging(entry: Entry, content: Content, replaced: Snapshot): IndexRecord[] {
  if (entry.origin.type !== "git") return [];
  const { staged, committed, seesModes } = entry.origin;
  const matches = (version: GitVersion): boolean =>
    sameContent(version, content) &&
    (!seesModes || version.isExecutable === isExecutable(modeOf(content) ?? 0));
  if (staged && matches(staged)) return [];
  if (!committed || !matches(committed)) return indexRecords(entry, FROM_DISK);
  // A version that only the index has is the user's staged work, and the ledger has no copy of it.
  const isOnlyStaged = staged && !sameContent(staged, replaced) && !sameContent(content, replaced);
  return isOnlyStaged ? [] : indexRecords(entry, committed.item);
}
