import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planConfigChanges, planSourceEdits } from "../../engine/plan/source-edits.js";
import { saveNewIdentity } from "../../engine/secrets/save-identity.js";
import { DotError, errorCode } from "../../model/errors.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import type { Path } from "../../model/paths.js";
import type { Change, Effect, Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { decrypt, encrypt, isEncryptedTo, needsPassphrase, withArmor } from "../../secrets/age.js";
import { cacheKeyFor } from "../../secrets/cipher-origin.js";
import { readBytes } from "../../system/read.js";
import type { KeyedRepo, ListedKey } from "./keyed-repos.js";

export interface KeyChange extends Result {
  readonly repo: Repo;
  readonly added: readonly ListedKey[];
  readonly removed: readonly ListedKey[];
}

/** Writes the list and encrypts every encrypted source to it: all of that, or nothing. */
export async function changeRecipients(
  context: Context,
  { repo, editor, contents, git }: KeyedRepo,
  recipients: readonly string[],
): Promise<Result> {
  const committed = new Set(contents.sources());
  const sources = (editor.encryptedSources?.() ?? []).filter((it) => committed.has(it)).sort();
  const targets = new Map(contents.entries.map(({ source, target }) => [source, target]));

  editor.setRecipients?.(recipients);
  const changes = planConfigChanges(context, editor).map(
    (change): Change => ({ ...change, action: "update" }),
  );
  const renewed: Path[] = [];
  for (const source of sources) {
    const path = targets.get(source) ?? source;
    if (git?.conflicts.some((it) => it.source === source)) throw inConflict(path);
    const effects = await planReEncryption(context, source, recipients);
    if (!effects) continue;
    changes.push({ path, action: "re-encrypt", effects, records: [] });
    renewed.push(source);
  }
  if (!context.dryRun) await saveNewIdentity(context.reporter);
  const result = await executePlan(context, { changes, skipped: [], atomic: true });
  for (const source of result.operation === null ? [] : renewed.filter((it) => targets.has(it)))
    await cacheDecrypted(context, repo, source);
  return result;
}

/** The secret cache knows a source by its encrypted bytes. Without a row for the new ones, `drift` would need the passphrase. */
async function cacheDecrypted({ secretCache }: Context, repo: Repo, source: Path): Promise<void> {
  const bytes = readBytes(source);
  if (!(await needsPassphrase(bytes))) return;
  secretCache.put(cacheKeyFor(repo.name, source, bytes), await decrypt(bytes, source));
}

/** Encrypts the source's own content again, so no edit of a target and no rendered value gets in. */
async function planReEncryption(
  { inspector, dryRun }: Context,
  source: Path,
  recipients: readonly string[],
): Promise<Effect[] | undefined> {
  const stored = readBytes(source);
  if (isEncryptedTo(stored, recipients)) return undefined;
  try {
    const bytes = await withArmor(await encrypt(await decrypt(stored, source), recipients));
    return planSourceEdits(inspector, [{ path: source, bytes }]);
  } catch (error) {
    // A dry run asks for no passphrase, and lists the change all the same.
    if (dryRun && errorCode(error) === "locked") return [];
    throw error;
  }
}

function inConflict(path: Path): DotError {
  const { reason, hint = "" } = hostConflictSkip(path);
  return new DotError("conflict", `${path}: ${reason}`, hint);
}
