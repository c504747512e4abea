import { sql } from "drizzle-orm";
import type { Part } from "../model/part.js";
import type { Path } from "../model/paths.js";
import { type Ledger, orm } from "./connection.js";
import { sqlList } from "./references.js";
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

/** The source that each of these targets last had in an operation, unless it was encrypted. */
export function lastSourcesOf(ledger: Ledger, targets: readonly Path[]): Map<Path, Path | null> {
  if (targets.length === 0) return new Map();
  const rows = orm(ledger).values<[Path, Path | null]>(sql`
    select target, iif(base ->> '$.secret', null, base ->> '$.source') from (
      select operation, changes.path as target, coalesce(value ->> '$.after', value ->> '$.before') as base
      from ${changes}, json_each(body, '$.records')
      where changes.path in ${sqlList(targets)} and value ->> '$.table' = 'entries' and value ->> '$.key' = changes.path)
    order by operation`);
  return new Map(rows);
}

/** The part of a target that was managed at the latest operation on its base. */
export function lastPartOf(ledger: Ledger, target: Path): Part | undefined {
  const [[part] = [null]] = orm(ledger).values<[string | null]>(sql`
    select coalesce(value ->> '$.after', value ->> '$.before') ->> '$.part'
    from ${changes}, json_each(body, '$.records')
    where changes.path = ${target} and value ->> '$.table' = 'entries' and value ->> '$.key' = changes.path
    order by operation desc limit 1`);
  return part === null ? undefined : JSON.parse(part);
}
