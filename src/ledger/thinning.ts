import { sql } from "drizzle-orm";
import { lastUndoable } from "./journal.js";
import type { Db } from "./open.js";
import { dropStrayChanges, dropUnneededBlobs, FORGOTTEN } from "./references.js";

/** A version or an operation goes only if it is both this old and not among the newest `keep`. */
export interface Retention {
  readonly before: number;
  readonly keep: number;
}

export interface Thinned {
  readonly versions: number;
  readonly operations: number;
  readonly blobs: number;
}

export function thin(db: Db, retention: Retention): Thinned {
  const versions = thinVersions(db, retention);
  const operations = thinOperations(db, retention);
  return { versions, operations, blobs: dropUnneededBlobs(db) };
}

/** Only versions with content count, so a deleted file keeps what it last held. */
function thinVersions(db: Db, { before, keep }: Retention): number {
  return db.run(sql`
    delete from versions where rowid in (
      select id from (
        select rowid as id, path, at, event, hash, count(kind) over (
          partition by path order by version desc
          rows between unbounded preceding and 1 preceding) as newer
        from versions) as old
      where newer >= ${keep} and at <= ${before} and event <> ${FORGOTTEN}
        and not exists (select 1 from entries where path = old.path and hash = old.hash
          and strayed))`).changes;
}

/**
 * Always the oldest ones, so that walking back with `undo` never steps over a gap. The one that
 * `undo` would take next stays: whatever came after it has been undone.
 */
function thinOperations(db: Db, { before, keep }: Retention): number {
  const { changes } = db.run(sql`
    delete from operation_log where id is not ${lastUndoable(db)?.id ?? null} and id < (
      select min(id) from operation_log
      where at > ${before} or status = 'open'
        or id in (select id from operation_log order by id desc limit ${keep}))`);
  dropStrayChanges(db);
  return changes;
}

/** The tables that only spare work. Any row of them may be dropped at any time. */
export const CACHES: readonly string[] = ["stamps", "memos"];

export function dropCaches(db: Db): void {
  for (const table of CACHES) db.run(sql`delete from ${sql.identifier(table)}`);
}
