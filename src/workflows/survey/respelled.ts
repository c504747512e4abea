import { respelling } from "../../disk/spelling.js";
import { readBases } from "../../ledger/entries.js";
import type { Entry } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";

// Where a disk ignores case, a file that its repo has renamed from Keys to keys is still there, and
// still wanted. The base of the old spelling stays in the ledger until the disk has the new one.

/** By the new spelling of each target. */
export type FormerSpellings = ReadonlyMap<Path, NonNullable<Finding["formerly"]>>;

/** `known` are the bases that have been read for these entries; `isAll` if no other is unwanted. */
export function formerSpellings(
  { db }: Session,
  wanted: Wanted,
  entries: readonly Entry[],
  known: ReadonlyMap<Path, Base>,
  isAll: boolean,
): FormerSpellings {
  const mayBeElsewhere = !isAll && entries.some(({ target }) => !known.has(target));
  const former = new Map<Path, NonNullable<Finding["formerly"]>>();
  for (const [path, base] of mayBeElsewhere ? readBases(db) : known) {
    const now = wanted.entries.has(path) ? undefined : wanted.otherSpellingOf(path);
    if (now !== undefined && wanted.entries.has(now)) former.set(now, { path, base });
  }
  return former;
}

/** A file that is right in all but its spelling is `outdated`. */
export function withFormerSpelling(finding: Finding, former: FormerSpellings): Finding {
  const formerly = former.get(finding.path);
  if (!formerly) return finding;
  const isDue = finding.state === "ok" && respelling(formerly.path, finding.path).length > 0;
  return { ...finding, formerly, state: isDue ? "outdated" : finding.state };
}
