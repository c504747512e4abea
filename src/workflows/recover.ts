import { Executor } from "../disk/executor.js";
import { type Operation, openOperations, readChanges } from "../ledger/journal.js";
import { snapshotsOf } from "../model/plan.js";
import { Keeper } from "./contents.js";
import type { Session } from "./session.js";
import { settle } from "./settle.js";

/** Settles what a killed dot left open: whole changes are recorded, half ones are taken back. */
export async function recover(session: Session): Promise<void> {
  for (const operation of openOperations(session.db)) await recoverOne(session, operation);
}

async function recoverOne(session: Session, operation: Operation): Promise<void> {
  const changes = readChanges(session.db, operation.id);
  const effects = changes.flatMap((change) => change.effects);
  const keeper = new Keeper(session.db);
  for (const change of changes) {
    if (change.secret) for (const snapshot of snapshotsOf(change)) await keeper.ready(snapshot);
  }
  const executor = new Executor(operation.id, effects, session.inspector, (it) =>
    keeper.bytesOf(it),
  );
  for (const effect of effects) executor.sweep(effect);

  const positions = [...changes.keys()];
  const failed = new Set<number>();
  for (const group of operation.atomic ? [positions] : positions.map((it) => [it]).reverse()) {
    const own = group.flatMap((position) => changes[position]?.effects ?? []);
    const last = own.at(-1);
    // Effects happen in order, so the last one speaks for all.
    if (!last || executor.hasHappened(last)) continue;
    executor.rollBack(own);
    for (const position of group) failed.add(position);
  }
  await settle(session, operation, changes, failed);
  const outcome =
    failed.size === 0 ? "it had finished" : "every file is whole; run it again to finish";
  session.reporter.warn(`\`${operation.typed}\` was interrupted: ${outcome}`);
}
