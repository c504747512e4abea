import { and, eq } from "drizzle-orm";
import type { Db } from "./open.js";
import { pendingActions } from "./schema/core.js";

export type PendingAction = typeof pendingActions.$inferSelect;

export function readPendingActions(db: Db): PendingAction[] {
  return db.select().from(pendingActions).all();
}

export function oweAction(db: Db, action: PendingAction): void {
  db.insert(pendingActions).values(action).onConflictDoNothing().run();
}

export function settleAction(db: Db, { path, name }: PendingAction): void {
  db.delete(pendingActions)
    .where(and(eq(pendingActions.path, path), eq(pendingActions.name, name)))
    .run();
}
