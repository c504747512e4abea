import { isSecretTarget } from "../../content/secrets-values.js";
import { bytesOfBlob, getBlob } from "../../ledger/blobs.js";
import { ledgerProblem } from "../../ledger/errors.js";
import type { Db } from "../../ledger/open.js";
import { isScrubOwed, oweScrub, scrub } from "../../ledger/scrub.js";
import { clearBlobs, encryptBlob, isScanOwed, markScanned } from "../../ledger/secret-blobs.js";
import { type StoredValues, writeSecretValues } from "../../ledger/secret-values.js";
import { problemOf } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { type SecretSearch, secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";

const MAX_NAMED = 5;

/**
 * Stores new secret values, and encrypts what the ledger kept before it was known to be secret. If
 * that cannot be done now, the next survey tries again.
 */
export async function encryptPast(
  session: Session,
  values: ReadonlyMap<Path, StoredValues>,
): Promise<void> {
  const { reporter } = session;
  try {
    const search = await secretSearch(session.db);
    await session.exclusive(async () => {
      const paths = session.write((db) => {
        for (const [path, each] of values) writeSecretValues(db, path, each);
        return encryptSecrets(db, search);
      });
      const more = paths.length > MAX_NAMED ? ` and ${paths.length - MAX_NAMED} more` : "";
      const named = paths.slice(0, MAX_NAMED).join(", ") + more;
      if (paths.length > 0) reporter.note(`encrypted the ledger's earlier versions of ${named}`);
      for (const copy of isScrubOwed() ? scrub(session.db) : []) {
        reporter.note(`removed ${copy}, which held secrets in clear`);
      }
    });
  } catch (error) {
    const { message } = ledgerProblem(error) ?? problemOf(error);
    reporter.warn(`the ledger may still hold secrets in clear: ${message}`);
  }
}

/** Returns the files whose versions it has encrypted. */
function encryptSecrets(db: Db, { holdsSecret, holdsSecretValue }: SecretSearch): Path[] {
  const isUnsearched = isScanOwed(db);
  const touched = new Set<Path>();
  for (const [id, paths] of clearBlobs(db)) {
    const bytes = readable(db, id);
    if (!bytes?.length) continue;
    const isSecret = isUnsearched
      ? paths.some((path) => holdsSecret(path, bytes))
      : paths.some(isSecretTarget) || holdsSecretValue(bytes);
    if (!isSecret) continue;
    oweScrub();
    encryptBlob(db, id, bytes);
    for (const path of paths) touched.add(path);
  }
  markScanned(db);
  return [...touched].sort();
}

/** One damaged blob must not keep the others in clear. `doctor` names it. */
function readable(db: Db, id: number): Buffer | undefined {
  try {
    return bytesOfBlob(getBlob(db, id));
  } catch {
    return undefined;
  }
}
