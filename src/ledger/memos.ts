import { and, eq, sql } from "drizzle-orm";
import { inserter } from "./inserter.js";
import { type Db, prepared } from "./open.js";
import { memos } from "./schema/core.js";

/** Set by the build, so that what one version of dot has worked out means nothing to another. */
declare const BUILD_ID: string;

const named = eq(memos.name, sql.placeholder("name"));

const select = prepared((db) =>
  db
    .select({ output: memos.output })
    .from(memos)
    .where(and(named, eq(memos.input, sql.placeholder("input"))))
    .prepare(),
);

const upsert = inserter(memos, memos.name);

const remove = prepared((db) => db.delete(memos).where(named).prepare());

export function readMemo(db: Db, name: string, input: string): string | undefined {
  return select(db).get({ name, input: `${BUILD_ID}\n${input}` })?.output;
}

export function writeMemo(db: Db, name: string, input: string, output: string): void {
  upsert(db, { name, input: `${BUILD_ID}\n${input}`, output });
}

export function forgetMemo(db: Db, name: string): void {
  remove(db).run({ name });
}
