import { LineCounter, type LineCounts } from "../../content/diff/count.js";
import type { Db } from "../../ledger/open.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { MIB } from "../../model/limits.js";
import { isContent } from "../../model/snapshot.js";
import { bytesToCompare, recall } from "../session/contents.js";

/** What is read in all, of both versions of each file. */
const MAX_READ = 4 * MIB;

/**
 * The lines that each edit added and removed. The work is bounded, so small files go first, and a
 * file that is too costly gets no figures.
 */
export async function editSizes(
  db: Db,
  modified: readonly Finding[],
): Promise<Map<Finding, LineCounts>> {
  const sizes = new Map<Finding, LineCounts>();
  const counter = new LineCounter();
  let read = 0;
  for (const finding of modified.toSorted((a, b) => bytesIn(a) - bytesIn(b))) {
    const { base, actual } = finding;
    if (!base || !isContent(actual) || isEncrypted(finding)) continue;
    read += bytesIn(finding);
    if (read > MAX_READ) break;
    try {
      const agreed = recall(db, base);
      const counts =
        agreed && counter.count(await bytesToCompare(db, agreed), await bytesToCompare(db, actual));
      if (counts && counts.added + counts.removed > 0) sizes.set(finding, counts);
    } catch {
      // The file has changed again or cannot be read. Its row stands without the figures.
    }
  }
  return sizes;
}

function bytesIn({ base, actual }: Finding): number {
  return (base?.size ?? 0) + (isContent(actual) ? actual.size : 0);
}
