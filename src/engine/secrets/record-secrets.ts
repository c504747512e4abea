import { isInMemory } from "../../ledger/ledger.js";
import { hasClearVersions, isScanPending } from "../../ledger/secret-blobs.js";
import { readSecretValues, type StoredValues } from "../../ledger/secret-values.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { isSecretFile, renderedInto } from "../../secrets/known-values.js";
import type { Context } from "../context.js";

/** Stores the secret values that were just rendered, and encrypts what the ledger has of them. */
export async function recordSecretValues(
  context: Context,
  findings: readonly Finding[],
): Promise<void> {
  const { ledger } = context;
  if (context.dryRun || isInMemory(ledger)) return;
  const stored = readSecretValues(ledger);
  const values = new Map<Path, StoredValues>();
  let hasClearFile = false;
  for (const { path, entry, problem } of findings) {
    hasClearFile ||= isSecretFile(path) && hasClearVersions(ledger, path);
    const isGenerated = entry?.origin.type === "generated" || entry?.origin.type === "concat";
    const known = stored.get(path);
    if (!entry || problem || !(isGenerated || known)) continue;
    const present = isGenerated ? renderedInto(path) : new Map<string, string>();
    const former = known?.present ?? new Map();
    if (present.size !== former.size || [...present.keys()].some((value) => !former.has(value))) {
      values.set(path, { present, ever: known?.ever ?? present });
    }
  }
  if (values.size > 0 || hasClearFile || isScanPending(ledger)) {
    await (await import("./encrypt-values.js")).storeSecretValues(context, values);
  }
}

/** The versions of an encrypted file are encrypted too, whatever they hold. */
export async function encryptSecretFileHistory(
  context: Context,
  findings: readonly Finding[],
): Promise<void> {
  const paths = findings.filter(isEncrypted).map(({ path }) => path);
  if (paths.length > 0 && !context.dryRun)
    await (await import("./encrypt-history.js")).encryptHistory(context, paths);
}
