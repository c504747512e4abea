import { Executor } from "../../disk/executor.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { type Operation, openOperations, readChanges, tagOf } from "../../ledger/journal.js";
import { isSealed } from "../../ledger/purge.js";
import { problemOf } from "../../model/errors.js";
import { type Change, snapshotsOf } from "../../model/plan.js";
import { settle } from "../operate/settle.js";
import { Keeper } from "./contents.js";
import type { Session } from "./session.js";

/** Settles what a killed dot left open: whole changes are recorded, half ones are taken back. */
export async function recover(session: Session): Promise<void> {
  for (const operation of openOperations(session.db)) await recoverOne(session, operation);
}

async function recoverOne(session: Session, operation: Operation): Promise<void> {
  const { db, inspector, reporter } = session;
  const changes = readChanges(db, operation.id);
  const keeper = new Keeper(db, session.inspector);
  const effects = changes.flatMap((change) => change.effects);
  const executor = new Executor(
    tagOf(operation),
    effects,
    inspector,
    (it) => keeper.bytesOf(it),
    (it) => reporter.warn(it),
  );

  let isWhole = true;
  const torn = executor.unfinishedWrite();
  try {
    for (const it of torn ? [torn.before, torn.after] : [])
      if (isSealed(db, it)) await keeper.ready(it);
    executor.repair();
  } catch (error) {
    if (ledgerProblem(error)) throw error;
    executor.giveUpRepair();
    isWhole = false;
    const { message } = problemOf(error, torn?.path);
    reporter.warn(
      `${message}; it may be half written, and \`dot history\` has what it held before`,
    );
  }

  const finishOrTakeBack = async (unit: readonly Change[]): Promise<boolean> => {
    const own = unit.flatMap((change) => change.effects);
    for (const effect of own) executor.sweep(effect);
    if (executor.evidence.showsAll(own)) return true;
    for (const it of unit.flatMap(snapshotsOf)) if (isSealed(db, it)) await keeper.ready(it);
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
      reporter.warn(`${problemOf(error).message}; \`dot history\` has what it held before`);
    }
    for (const change of unit) unfinished.add(change);
  }
  const failed = new Set(changes.flatMap((it, position) => (unfinished.has(it) ? position : [])));
  await settle(session, executor, operation, changes, failed);
  const whole = isWhole ? "every file is whole; " : "";
  const outcome = failed.size === 0 ? "it had finished" : `${whole}run it again to finish`;
  reporter.warn(`\`${operation.typed}\` was interrupted: ${outcome}`);
}
