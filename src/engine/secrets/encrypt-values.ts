import { decodeBlob, getBlob } from "../../ledger/blobs.js";
import { ledgerProblem } from "../../ledger/errors.js";
import type { Ledger } from "../../ledger/ledger.js";
import { isScrubPending, markScrubPending, scrub } from "../../ledger/scrub.js";
import { clearBlobs, isScanPending, markScanned, storeAesBlob } from "../../ledger/secret-blobs.js";
import { type StoredValues, writeSecretValues } from "../../ledger/secret-values.js";
import { toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { shortList } from "../../model/short-list.js";
import { isSecretTarget } from "../../secrets/known-values.js";
import type { Context } from "../context.js";
import { type SecretSearch, secretSearch } from "./search.js";

const MAX_NAMED = 5;

/**
 * Stores new secret values, and encrypts the content that the ledger stored before they were known.
 * If that fails, the next status tries again.
 */
export async function storeSecretValues(
  context: Context,
  values: ReadonlyMap<Path, StoredValues>,
): Promise<void> {
  const { reporter } = context;
  try {
    const search = await secretSearch(context.ledger);
    await context.exclusive(async () => {
      const paths = context.write((ledger) => {
        for (const [path, each] of values) writeSecretValues(ledger, path, each);
        return encryptSecrets(ledger, search);
      });
      const named = shortList(paths, MAX_NAMED);
      if (paths.length > 0) reporter.note(`encrypted the ledger's earlier versions of ${named}`);
      for (const copy of isScrubPending() ? scrub(context.ledger) : []) {
        reporter.note(`removed ${copy}, which held secrets in clear`);
      }
    });
  } catch (error) {
    const { message } = ledgerProblem(error) ?? toProblem(error);
    reporter.warn(`the ledger may still hold secrets in clear: ${message}`);
  }
}

/** Returns the files whose versions it has encrypted. */
function encryptSecrets(ledger: Ledger, { holdsSecret, holdsSecretValue }: SecretSearch): Path[] {
  const isUnsearched = isScanPending(ledger);
  const touched = new Set<Path>();
  for (const [id, paths] of clearBlobs(ledger)) {
    const bytes = readable(ledger, id);
    if (!bytes?.length) continue;
    const isSecret = isUnsearched
      ? paths.some((path) => holdsSecret(path, bytes))
      : paths.some(isSecretTarget) || holdsSecretValue(bytes);
    if (!isSecret) continue;
    markScrubPending();
    storeAesBlob(ledger, id, bytes);
    for (const path of paths) touched.add(path);
  }
  markScanned(ledger);
  return [...touched].sort();
}

/**
 * A blob's bytes; undefined if it is damaged, so that the others are still encrypted. `doctor`
 * reports it.
 */
function readable(ledger: Ledger, id: number): Buffer | undefined {
  try {
    return decodeBlob(getBlob(ledger, id));
  } catch {
    return undefined;
  }
}
