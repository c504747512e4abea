import { and, eq } from "drizzle-orm";
import type { Db } from "./open.js";
import { excluded } from "./placeholders.js";
import { memos } from "./schema/core.js";

export type Memo = typeof memos.$inferSelect;

export function readMemo(db: Db, name: string, input: string): string | undefined {
  const where = and(eq(memos.name, name), eq(memos.input, input));
  return db.select({ output: memos.output }).from(memos).where(where).get()?.output;
}

export function writeMemo(db: Db, memo: Memo): void {
  db.insert(memos)
    .values(memo)
    .onConflictDoUpdate({ target: memos.name, set: excluded(memos) })
    .run();
}
