import { bytesToCompare, loadContent } from "../../engine/blob-store.js";
import type { Ledger } from "../../ledger/ledger.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { MIB } from "../../model/limits.js";
import { isContent } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import { LineCounter, type LineCounts } from "../../text/diff/count.js";

/** The most bytes that are read in total, of both versions of all files. */
const MAX_READ = 4 * MIB;

/**
 * The lines that each edit added and removed. The work is limited, so small files go first, and a
 * file that takes too long gets no counts.
 */
export async function editSizes(
  ledger: Ledger,
  modified: readonly Finding[],
): Promise<Map<Finding, LineCounts>> {
  const sizes = new Map<Finding, LineCounts>();
  const counter = new LineCounter();
  let read = 0;
  for (const finding of modified.toSorted((a, b) => bytesIn(a) - bytesIn(b))) {
    const { base, actual, partial } = finding;
    if (!base || !isContent(actual) || isEncrypted(finding)) continue;
    read += bytesIn(finding);
    if (read > MAX_READ) break;
    try {
      const agreed = partial?.agreed ? fileSnapshot(partial.agreed, 0) : loadContent(ledger, base);
      const counts =
        agreed &&
        counter.count(await bytesToCompare(ledger, agreed), await bytesToCompare(ledger, actual));
      if (counts && counts.added + counts.removed > 0) sizes.set(finding, counts);
    } catch {
      // The file has changed again or cannot be read. Its row is shown without the counts.
    }
  }
  return sizes;
}

function bytesIn({ base, actual }: Finding): number {
  return (base?.size ?? 0) + (isContent(actual) ? actual.size : 0);
}
