import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { type Ledger, orm } from "./connection.js";
import { bases, changes } from "./schema/core.js";

/**
 * Every path that is or was a base's source, or that an operation wrote. It reads the whole
 * journal.
 */
export function pathsEverManaged(ledger: Ledger): Set<Path> {
  const rows = orm(ledger).values<[Path]>(sql`
    select source from ${bases}
    union select value ->> '$.path' from ${changes}, json_each(body, '$.effects')
    union select value ->> '$.before.source' from ${changes}, json_each(body, '$.records')`);
  return new Set(rows.flat());
}

/** The paths that an operation has deleted, and no later one has written. */
export function pathsRemovedByOperations(ledger: Ledger): Set<Path> {
  const rows = orm(ledger).values<[Path, string | null]>(sql`
    select value ->> '$.path', value ->> '$.after.kind' from ${changes}, json_each(body, '$.effects')
    order by operation, position, key`);
  return new Set([...new Map(rows)].flatMap(([path, kind]) => (kind === "absent" ? path : [])));
}

/** What the latest operation on a target did to it, such as `save`. */
export function lastActionOn(ledger: Ledger, path: Path): string | undefined {
  return orm(ledger).values<[string]>(sql`
    select action from ${changes} where path = ${path} and action is not null
    order by operation desc limit 1`)[0]?.[0];
}
