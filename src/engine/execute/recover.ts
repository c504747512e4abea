import { ledgerProblem } from "../../ledger/errors.js";
import { type Operation, openOperations, readChanges, temporaryTag } from "../../ledger/journal.js";
import { isAgeBlob } from "../../ledger/purge.js";
import { toProblem } from "../../model/errors.js";
import { type Change, snapshotsIn } from "../../model/plan.js";
import { Executor } from "../../system/executor/executor.js";
import { BlobStore } from "../blob-store.js";
import type { Context } from "../context.js";
import { commitOperation } from "./commit.js";

/**
 * Finishes the operations that a killed dot left open: it records complete changes and rolls back
 * partial ones.
 */
export async function recover(context: Context): Promise<void> {
  for (const operation of openOperations(context.ledger)) await recoverOne(context, operation);
}

async function recoverOne(context: Context, operation: Operation): Promise<void> {
  const { ledger, inspector, reporter } = context;
  const changes = readChanges(ledger, operation.id);
  const blobStore = new BlobStore(ledger, context.inspector);
  const effects = changes.flatMap((change) => change.effects);
  const executor = new Executor(
    temporaryTag(operation),
    effects,
    inspector,
    (it) => blobStore.loadBytes(it),
    (it) => reporter.warn(it),
  );

  let isWhole = true;
  const halfWritten = executor.unfinishedWrite();
  try {
    for (const it of halfWritten ? [halfWritten.before, halfWritten.after] : [])
      if (isAgeBlob(ledger, it)) await blobStore.prepareSecret(it);
    executor.repair();
  } catch (error) {
    if (ledgerProblem(error)) throw error;
    executor.giveUpRepair();
    isWhole = false;
    const { message } = toProblem(error, halfWritten?.path);
    reporter.warn(
      `${message}; it may be half written, and \`dot history\` has what it held before`,
    );
  }

  const finishOrTakeBack = async (unit: readonly Change[]): Promise<boolean> => {
    const own = unit.flatMap((change) => change.effects);
    for (const effect of own) executor.removeTemporary(effect);
    if (executor.progress.allDone(own)) return true;
    for (const it of unit.flatMap(snapshotsIn))
      if (isAgeBlob(ledger, it)) await blobStore.prepareSecret(it);
    executor.rollBack(own);
    return false;
  };

  const unfinished = new Set<Change>();
  for (const unit of operation.atomic ? [changes] : changes.map((it) => [it]).reverse()) {
    try {
      if (await finishOrTakeBack(unit)) continue;
    } catch (error) {
      // One path that cannot be reached must not keep dot from ever working again.
      if (ledgerProblem(error)) throw error;
      reporter.warn(`${toProblem(error).message}; \`dot history\` has what it held before`);
    }
    for (const change of unit) unfinished.add(change);
  }
  const failed = new Set(changes.flatMap((it, position) => (unfinished.has(it) ? position : [])));
  await commitOperation(context, executor, operation, changes, failed);
  const whole = isWhole ? "every file is whole; " : "";
  const outcome = failed.size === 0 ? "it had finished" : `${whole}run it again to finish`;
  reporter.warn(`\`${operation.typed}\` was interrupted: ${outcome}`);
}
