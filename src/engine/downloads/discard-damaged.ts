import { removeStored, storedId } from "../../downloads/store.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Finding } from "../../model/finding.js";
import { loadBytes } from "../blob-store.js";
import type { WantedDownload } from "../wanted/downloads.js";

/**
 * Checks the stored copies of the files that are about to be written. A download with a copy that
 * is gone or altered is removed from the store, and returned so that it can be fetched again.
 */
export async function discardDamaged(
  ledger: Ledger,
  downloads: readonly WantedDownload[],
  findings: readonly Finding[],
): Promise<WantedDownload[]> {
  const damaged = new Set<string>();
  for (const { entry } of findings) {
    const origin = entry?.origin;
    if (origin?.type !== "download" || damaged.has(origin.root)) continue;
    await loadBytes(ledger, origin.content).catch(() => damaged.add(origin.root));
  }
  const discarded = downloads.filter(({ target }) => damaged.has(target));
  for (const { source, pin = "" } of discarded) removeStored(storedId(source, pin) ?? "");
  return discarded;
}
