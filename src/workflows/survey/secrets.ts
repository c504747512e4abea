import { isSecretFile, renderedInto } from "../../content/secrets-values.js";
import { hasClearPast, isScanOwed } from "../../ledger/secret-blobs.js";
import { readSecretValues, type StoredValues } from "../../ledger/secret-values.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";

/** Stores the secret values that were just rendered, and encrypts what the ledger has of them. */
export async function learnSecrets(session: Session, findings: readonly Finding[]): Promise<void> {
  const { db } = session;
  if (session.dryRun || db.$client.memory) return;
  const stored = readSecretValues(db);
  const values = new Map<Path, StoredValues>();
  let hasClearFile = false;
  for (const { path, entry, problem } of findings) {
    hasClearFile ||= isSecretFile(path) && hasClearPast(db, path);
    const isGenerated = entry?.origin.type === "generated" || entry?.origin.type === "concat";
    const known = stored.get(path);
    if (!entry || problem || !(isGenerated || known)) continue;
    const present = isGenerated ? renderedInto(path) : new Map<string, string>();
    const former = known?.present ?? new Map();
    if (present.size !== former.size || [...present.keys()].some((value) => !former.has(value))) {
      values.set(path, { present, ever: known?.ever ?? present });
    }
  }
  if (values.size > 0 || hasClearFile || isScanOwed(db)) {
    await (await import("./encrypt-past.js")).encryptPast(session, values);
  }
}

/** The versions of an encrypted file are encrypted to the age identity, as its source is. */
export async function sealEncrypted(session: Session, findings: readonly Finding[]): Promise<void> {
  const paths = findings.filter(isEncrypted).map(({ path }) => path);
  if (paths.length > 0 && !session.dryRun)
    await (await import("./seal-past.js")).sealPast(session, paths);
}
