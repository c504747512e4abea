import { decodeBlob, getBlob } from "../../ledger/blobs.js";
import { ledgerProblem } from "../../ledger/errors.js";
import {
  hasVersionsWithoutAge,
  markSecret,
  readBlobUsage,
  storeAgeBlob,
} from "../../ledger/purge.js";
import { markScrubPending, scrub } from "../../ledger/scrub.js";
import { toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Context } from "../context.js";

/**
 * Encrypts the versions that the ledger stored of these files before they became secret, so that no
 * plain byte stays and no version is lost. If that fails, the next status tries again.
 */
export async function encryptHistory(context: Context, secrets: readonly Path[]): Promise<void> {
  const paths = secrets.filter((path) => hasVersionsWithoutAge(context.ledger, path));
  if (paths.length === 0) return;
  try {
    // Do not create a key here: the user would overwrite it with the one that this host is waiting
    // for.
    const { identities } = await import("../../secrets/age-identity.js");
    if (identities().length > 0) await context.exclusive(() => encryptVersions(context, paths));
  } catch (error) {
    const { message } = ledgerProblem(error) ?? toProblem(error);
    context.reporter.warn(`the ledger may still hold plain versions of ${paths[0]}: ${message}`);
  }
}

async function encryptVersions(context: Context, paths: readonly Path[]): Promise<void> {
  const age = await import("../../secrets/age.js");
  age.persistIdentity();
  const { blobs, sharers } = readBlobUsage(context.ledger, paths, true);
  const encrypted = new Map<number, Buffer>();
  for (const id of blobs)
    encrypted.set(id, await age.encryptBlob(decodeBlob(getBlob(context.ledger, id))));
  if (encrypted.size > 0) markScrubPending();
  context.write((ledger) => {
    for (const [id, bytes] of encrypted) storeAgeBlob(ledger, id, bytes);
    markSecret(ledger, paths);
  });
  const { reporter } = context;
  for (const path of sharers) reporter.warn(`${path} has held the same bytes, and is no secret`);
  if (encrypted.size === 0) return;
  reporter.note(`encrypted the ledger's earlier versions of ${paths.join(", ")}`);
  for (const copy of scrub(context.ledger)) reporter.note(`removed ${copy}, which held them too`);
}
