import { decodeBlob, getBlob } from "../../ledger/blobs.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { hasPlainVersions, markSecret, readBlobUsage, storeAgeBlob } from "../../ledger/purge.js";
import { markScrubPending, scrub } from "../../ledger/scrub.js";
import { storeAesBlob } from "../../ledger/secret-blobs.js";
import { toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Context } from "../context.js";

/**
 * Encrypts the versions that the ledger stored of these files before they became secret, so that no
 * plain byte stays and no version is lost. If that fails, the next status tries again.
 */
export async function encryptHistory(context: Context, secrets: readonly Path[]): Promise<void> {
  const paths = secrets.filter((path) => hasPlainVersions(context.ledger, path));
  if (paths.length === 0) return;
  try {
    await context.exclusive(() => encryptVersions(context, paths));
  } catch (error) {
    const { message } = ledgerProblem(error) ?? toProblem(error);
    context.reporter.warn(`the ledger may still hold plain versions of ${paths[0]}: ${message}`);
  }
}

async function encryptVersions(context: Context, paths: readonly Path[]): Promise<void> {
  const { blobs, sharers } = readBlobUsage(context.ledger, paths, true);
  const { encryptBlob } = await import("../../secrets/age.js");
  const read = (id: number): Buffer => decodeBlob(getBlob(context.ledger, id));
  const byAge = new Map<number, Buffer | undefined>();
  for (const id of blobs) byAge.set(id, await encryptBlob(read(id)));
  if (blobs.length > 0) markScrubPending();
  context.write((ledger) => {
    for (const [id, encrypted] of byAge) {
      if (encrypted) storeAgeBlob(ledger, id, encrypted);
      else storeAesBlob(ledger, id, read(id));
    }
    markSecret(ledger, paths);
  });
  const { reporter } = context;
  for (const path of sharers) reporter.warn(`${path} has held the same bytes, and is no secret`);
  if (blobs.length === 0) return;
  reporter.note(`encrypted the ledger's earlier versions of ${paths.join(", ")}`);
  for (const copy of scrub(context.ledger)) reporter.note(`removed ${copy}, which held them too`);
}
