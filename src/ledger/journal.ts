import { and, desc, eq, isNotNull, isNull, sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Change, LedgerRecord } from "../model/plan.js";
import { writeBase, writeDirectory } from "./bases.js";
import { type Ledger, orm, statement } from "./connection.js";
import { inserter } from "./inserter.js";
import { fromStoredChange, toStoredChange } from "./journal-format.js";
import { changes, operations } from "./schema/core.js";
import { writeRepo, writeSetting } from "./settings.js";
import { moveVersions } from "./versions.js";

export type Operation = typeof operations.$inferSelect;

const insertChange = inserter(changes);

export function openOperation(
  ledger: Ledger,
  what: Pick<Operation, "command" | "typed" | "atomic" | "undoes">,
): Operation {
  const values = { ...what, at: Date.now(), status: "open", undone: false } as const;
  return orm(ledger).insert(operations).values(values).returning().get();
}

/** Names an operation's temporary files. The time sets apart two ledgers that share a directory. */
export function temporaryTag({ id, at }: Operation): string {
  return `${id}-${at.toString(36)}`;
}

export function journalChange(
  ledger: Ledger,
  operation: number,
  position: number,
  change: Change,
): void {
  const { path, action } = change;
  insertChange(ledger, { operation, position, path, action, body: toStoredChange(change) });
}

/** Closes an operation without the changes that did not happen; if none did, it is dropped. */
export function closeOperation(
  ledger: Ledger,
  operation: Operation,
  failed: Iterable<number>,
): boolean {
  const own = eq(changes.operation, operation.id);
  const drop = orm(ledger)
    .delete(changes)
    .where(and(own, eq(changes.position, sql.placeholder("position"))))
    .prepare();
  for (const position of failed) drop.run({ position });
  const itself = eq(operations.id, operation.id);
  if (!orm(ledger).select({ position: changes.position }).from(changes).where(own).get()) {
    orm(ledger).delete(operations).where(itself).run();
    return false;
  }
  orm(ledger).update(operations).set({ status: "done" }).where(itself).run();
  markUndone(ledger, operation.undoes, true);
  return true;
}

/**
 * Undoing an undo puts the original operation in force again. This follows the whole chain of
 * undos.
 */
function markUndone(ledger: Ledger, id: number | null, undone: boolean): void {
  if (id === null) return;
  const marked = orm(ledger)
    .update(operations)
    .set({ undone })
    .where(eq(operations.id, id))
    .returning();
  markUndone(ledger, marked.get()?.undoes ?? null, !undone);
}

export function applyRecord(ledger: Ledger, record: LedgerRecord): void {
  switch (record.table) {
    case "entries":
      writeBase(ledger, record.key, record.after);
      break;
    case "directories":
      writeDirectory(ledger, record.key, record.after);
      break;
    case "repos":
      writeRepo(ledger, record.key, record.after);
      break;
    case "settings":
      writeSetting(ledger, record.key, record.after);
      break;
    case "versions":
      moveVersions(ledger, record.before, record.after);
      break;
    case "index":
      // git keeps that table.
      break;
  }
}

export function readChanges(ledger: Ledger, operation: number): Change[] {
  const query = orm(ledger).select().from(changes).where(eq(changes.operation, operation));
  return query
    .orderBy(changes.position)
    .all()
    .map(({ path, action, body }) => fromStoredChange(path, action, body));
}

/** The changes of an operation, as they were shown to the user. */
export function readActions(ledger: Ledger, operation: number): { path: Path; action: string }[] {
  return orm(ledger)
    .select({ path: changes.path, action: sql<string>`${changes.action}` })
    .from(changes)
    .where(and(eq(changes.operation, operation), isNotNull(changes.action)))
    .orderBy(changes.position)
    .all();
}

/** Newest first. */
export function readOperations(ledger: Ledger, limit: number): Operation[] {
  const query = orm(ledger).select().from(operations).where(eq(operations.status, "done"));
  return query.orderBy(desc(operations.id)).limit(limit).all();
}

export function findOperation(ledger: Ledger, id: number): Operation | undefined {
  return orm(ledger).select().from(operations).where(eq(operations.id, id)).get();
}

/** The newest operation that is in force and is not itself an undo. */
export function lastUndoable(ledger: Ledger): Operation | undefined {
  const inForce = and(isNull(operations.undoes), eq(operations.undone, false));
  return orm(ledger).select().from(operations).where(inForce).orderBy(desc(operations.id)).get();
}

export function openOperations(ledger: Ledger): Operation[] {
  return orm(ledger).select().from(operations).where(eq(operations.status, "open")).all();
}

const anyOpen = statement("select 1 from operation_log where status = 'open'");

export function hasOpenOperation(ledger: Ledger): boolean {
  return anyOpen(ledger).get() !== undefined;
}

const newest = statement<{ id: number | null }>("select max(id) as id from operation_log");

/** Changes with every operation. Undefined while one is under way. */
export function lastOperationId(ledger: Ledger): number | undefined {
  const id = newest(ledger).get()?.id ?? 0;
  return hasOpenOperation(ledger) ? undefined : id;
}
