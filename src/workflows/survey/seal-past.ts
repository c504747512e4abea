import { bytesOfBlob, getBlob } from "../../ledger/blobs.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { hasPlainPast, holdingsOf, markSecret, sealBlob } from "../../ledger/purge.js";
import { oweScrub, scrub } from "../../ledger/scrub.js";
import { problemOf } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";

/**
 * Encrypts what the ledger kept of these files before they became secrets, so that no plain byte
 * stays and no version is lost. If it cannot be done now, the next look at them tries again.
 */
export async function sealPast(session: Session, secrets: readonly Path[]): Promise<void> {
  const paths = secrets.filter((path) => hasPlainPast(session.db, path));
  if (paths.length === 0) return;
  try {
    // A key made here and now would be overwritten by the one that this host is waiting for.
    const { identities } = await import("../../content/age-identity.js");
    if (identities().length > 0) await session.exclusive(() => seal(session, paths));
  } catch (error) {
    const { message } = ledgerProblem(error) ?? problemOf(error);
    session.reporter.warn(`the ledger may still hold plain versions of ${paths[0]}: ${message}`);
  }
}

async function seal(session: Session, paths: readonly Path[]): Promise<void> {
  const age = await import("../../content/age.js");
  age.persistIdentity();
  const { blobs, sharers } = holdingsOf(session.db, paths, true);
  const sealed = new Map<number, Buffer>();
  for (const id of blobs) sealed.set(id, await age.seal(bytesOfBlob(getBlob(session.db, id))));
  if (sealed.size > 0) oweScrub();
  session.write((db) => {
    for (const [id, bytes] of sealed) sealBlob(db, id, bytes);
    markSecret(db, paths);
  });
  const { reporter } = session;
  for (const path of sharers) reporter.warn(`${path} has held the same bytes, and is no secret`);
  if (sealed.size === 0) return;
  reporter.note(`encrypted the ledger's earlier versions of ${paths.join(", ")}`);
  for (const copy of scrub(session.db)) reporter.note(`removed ${copy}, which held them too`);
}
