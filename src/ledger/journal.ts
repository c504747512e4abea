import { and, desc, eq, isNotNull, isNull, max, sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Change, LedgerRecord } from "../model/plan.js";
import { writeBase, writeDirectory } from "./entries.js";
import { inserter } from "./inserter.js";
import { type Db, prepared } from "./open.js";
import { changes, operations } from "./schema/core.js";
import { writeRepo, writeSetting } from "./settings.js";
import { moveVersions } from "./versions.js";

export type Operation = typeof operations.$inferSelect;

const insertChange = inserter(changes);

export function openOperation(
  db: Db,
  what: Pick<Operation, "command" | "typed" | "atomic" | "undoes">,
): Operation {
  const values = { ...what, at: Date.now(), status: "open", undone: false } as const;
  return db.insert(operations).values(values).returning().get();
}

/** Names an operation's temporary files. The time sets apart two ledgers that share a directory. */
export function tagOf({ id, at }: Operation): string {
  return `${id}-${at.toString(36)}`;
}

export function journalChange(db: Db, operation: number, position: number, change: Change): void {
  const { path, action, ...body } = change;
  insertChange(db, { operation, position, path, action, body });
}

/** Closes an operation without the changes that did not happen; if none did, it is dropped. */
export function closeOperation(db: Db, operation: Operation, failed: Iterable<number>): boolean {
  const own = eq(changes.operation, operation.id);
  const drop = db
    .delete(changes)
    .where(and(own, eq(changes.position, sql.placeholder("position"))))
    .prepare();
  for (const position of failed) drop.run({ position });
  const itself = eq(operations.id, operation.id);
  if (!db.select({ position: changes.position }).from(changes).where(own).get()) {
    db.delete(operations).where(itself).run();
    return false;
  }
  db.update(operations).set({ status: "done" }).where(itself).run();
  markUndone(db, operation.undoes, true);
  return true;
}

/** Undoing an undo puts the operation behind it in force again, and so on down the chain. */
function markUndone(db: Db, id: number | null, undone: boolean): void {
  if (id === null) return;
  const marked = db.update(operations).set({ undone }).where(eq(operations.id, id)).returning();
  markUndone(db, marked.get()?.undoes ?? null, !undone);
}

export function applyRecord(db: Db, record: LedgerRecord): void {
  switch (record.table) {
    case "entries":
      writeBase(db, record.key, record.after);
      break;
    case "directories":
      writeDirectory(db, record.key, record.after);
      break;
    case "repos":
      writeRepo(db, record.key, record.after);
      break;
    case "settings":
      writeSetting(db, record.key, record.after);
      break;
    case "versions":
      moveVersions(db, record.before, record.after);
      break;
  }
}

export function readChanges(db: Db, operation: number): Change[] {
  const query = db.select().from(changes).where(eq(changes.operation, operation));
  return query
    .orderBy(changes.position)
    .all()
    .map(({ path, action, body }) => ({ path, action, ...body }));
}

/** What the user was told of an operation. */
export function readActions(db: Db, operation: number): { path: Path; action: string }[] {
  return db
    .select({ path: changes.path, action: sql<string>`${changes.action}` })
    .from(changes)
    .where(and(eq(changes.operation, operation), isNotNull(changes.action)))
    .orderBy(changes.position)
    .all();
}

/** Newest first. */
export function readOperations(db: Db, limit: number): Operation[] {
  const query = db.select().from(operations).where(eq(operations.status, "done"));
  return query.orderBy(desc(operations.id)).limit(limit).all();
}

export function findOperation(db: Db, id: number): Operation | undefined {
  return db.select().from(operations).where(eq(operations.id, id)).get();
}

/** The newest operation that is in force and is not itself an undo. */
export function lastUndoable(db: Db): Operation | undefined {
  const inForce = and(isNull(operations.undoes), eq(operations.undone, false));
  return db.select().from(operations).where(inForce).orderBy(desc(operations.id)).get();
}

const open = prepared((db) =>
  db.select().from(operations).where(eq(operations.status, "open")).prepare(),
);

export function openOperations(db: Db): Operation[] {
  return open(db).all();
}

const newest = prepared((db) =>
  db
    .select({ id: max(operations.id) })
    .from(operations)
    .prepare(),
);

/** A number that changes with every operation; undefined while one is under way. */
export function operationMark(db: Db): number | undefined {
  const mark = newest(db).get()?.id ?? 0;
  return openOperations(db).length > 0 ? undefined : mark;
}
