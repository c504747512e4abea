import { and, eq } from "drizzle-orm";
import { type Ledger, orm, statement } from "./connection.js";
import { pendingActions } from "./schema/core.js";

export type PendingAction = typeof pendingActions.$inferSelect;

const allPending = statement<PendingAction>("select path, name from pending_actions");

export function readPendingActions(ledger: Ledger): PendingAction[] {
  return allPending(ledger).all();
}

export function queueAction(ledger: Ledger, action: PendingAction): void {
  orm(ledger).insert(pendingActions).values(action).onConflictDoNothing().run();
}

export function dequeueAction(ledger: Ledger, { path, name }: PendingAction): void {
  orm(ledger)
    .delete(pendingActions)
    .where(and(eq(pendingActions.path, path), eq(pendingActions.name, name)))
    .run();
}
