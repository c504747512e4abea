import { sql } from "drizzle-orm";
import { type Ledger, orm } from "./connection.js";
import { lastUndoable } from "./journal.js";
import { dropStrayChanges, dropUnneededBlobs, FORGOTTEN } from "./references.js";

/** A version or an operation is deleted only if it is this old, and not among the newest `keep`. */
export interface Retention {
  readonly before: number;
  readonly keep: number;
}

export interface PruneCounts {
  readonly versions: number;
  readonly operations: number;
  readonly blobs: number;
}

export function prune(ledger: Ledger, retention: Retention): PruneCounts {
  const versions = pruneVersions(ledger, retention);
  const operations = pruneOperations(ledger, retention);
  return { versions, operations, blobs: dropUnneededBlobs(ledger) };
}

/** Only versions with content count, so a deleted file keeps what it last held. */
function pruneVersions(ledger: Ledger, { before, keep }: Retention): number {
  return orm(ledger).run(sql`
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
 * Deletes only the oldest operations, so that repeated `undo` never skips one. The operation that
 * `undo` would take next stays.
 */
function pruneOperations(ledger: Ledger, { before, keep }: Retention): number {
  const { changes } = orm(ledger).run(sql`
    delete from operation_log where id is not ${lastUndoable(ledger)?.id ?? null} and id < (
      select min(id) from operation_log
      where at > ${before} or status = 'open'
        or id in (select id from operation_log order by id desc limit ${keep}))`);
  dropStrayChanges(ledger);
  return changes;
}

/** The tables that are only caches. Any row of them may be dropped at any time. */
export const CACHES: readonly string[] = ["stamps", "memos"];

export function dropCaches(ledger: Ledger): void {
  for (const table of CACHES) orm(ledger).run(sql`delete from ${sql.identifier(table)}`);
}
