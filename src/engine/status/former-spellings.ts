import { readBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { planRespelling } from "../../system/name-spelling.js";
import type { Wanted } from "../wanted/wanted.js";

// Where a disk ignores case, a file that its repo has renamed from Keys to keys is still there, and
// still wanted. The base of the old spelling stays in the ledger until the disk has the new one.

/** The former spelling of each target, by its new spelling. */
export type FormerSpellings = ReadonlyMap<Path, NonNullable<Finding["formerSpelling"]>>;

/**
 * `known` are the bases that were read for these entries. `isAll` says that no other base is
 * unwanted.
 */
export function formerSpellings(
  ledger: Ledger,
  wanted: Wanted,
  entries: readonly Entry[],
  known: ReadonlyMap<Path, Base>,
  isAll: boolean,
): FormerSpellings {
  const mayBeElsewhere = !isAll && entries.some(({ target }) => !known.has(target));
  const former = new Map<Path, NonNullable<Finding["formerSpelling"]>>();
  for (const [path, base] of mayBeElsewhere ? readBases(ledger) : known) {
    const now = wanted.entries.has(path) ? undefined : wanted.findOtherSpelling(path);
    if (now !== undefined && wanted.entries.has(now)) former.set(now, { path, base });
  }
  return former;
}

/** A file that is right in all but its spelling is `outdated`. */
export function withFormerSpelling(finding: Finding, former: FormerSpellings): Finding {
  const formerSpelling = former.get(finding.path);
  if (!formerSpelling) return finding;
  const isDue =
    finding.state === "ok" && planRespelling(formerSpelling.path, finding.path).length > 0;
  return { ...finding, formerSpelling, state: isDue ? "outdated" : finding.state };
}
