import { type SQL, sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Db } from "./open.js";

// Who needs which blob. Versions and the journal name theirs by id, bases by hash.

/** Rows of `operation, position, path, blob`: each file in the journal. */
export const JOURNALLED: SQL = sql`(
  select operation, position, changes.path, node.atom as blob
  from changes, json_tree(changes.body) as node where node.key = 'data')`;

/** The event of the one version that `gc --forget` leaves, to say why there are no others. */
export const FORGOTTEN = "forgotten";

/** Any number of values as one parameter, for `in`. */
export function listOf(values: readonly (string | number)[]): SQL {
  return sql`(select value from json_each(${JSON.stringify(values)}))`;
}

/** The first column of a query. */
export function columnOf<T extends Path | number>(db: Db, query: SQL): T[] {
  return db.values<[T]>(query).map(([value]) => value);
}

/** An operation's hashes include the bases that undoing it would bring back. */
export function dropUnneededBlobs(db: Db): number {
  return db.run(sql`
    delete from blobs
    where id not in (select blob from versions where blob is not null)
      and hash not in (select hash from entries)
      and hash not in (
        select node.atom from changes, json_tree(changes.body) as node
        where node.key = 'hash' and node.atom is not null)`).changes;
}

/** Drops the changes that need a blob that is gone, and operations of which only steps remain. */
export function dropBrokenChanges(db: Db): void {
  const affected = columnOf<number>(
    db,
    sql`delete from changes where (operation, position) in (
      select operation, position from ${JOURNALLED} where blob not in (select id from blobs))
      returning operation`,
  );
  db.run(sql`
    delete from operation_log where id in ${listOf(affected)}
      and id not in (select operation from changes where action is not null)`);
  dropStrayChanges(db);
}

export function dropStrayChanges(db: Db): void {
  db.run(sql`delete from changes where operation not in (select id from operation_log)`);
}
