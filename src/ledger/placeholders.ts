import { getTableColumns, type Placeholder, type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Path } from "../model/paths.js";

type Columns<Table extends SQLiteTable> = keyof Table["$inferInsert"];

/** A placeholder for each column, named as the column is, for a prepared insert. */
export function placeholders<Table extends SQLiteTable>(
  table: Table,
): Record<Columns<Table>, Placeholder> {
  const names = Object.keys(getTableColumns(table));
  return Object.fromEntries(names.map((name) => [name, sql.placeholder(name)])) as Record<
    Columns<Table>,
    Placeholder
  >;
}

/** For an upsert: every column takes the value that was to be inserted. */
export function excluded(table: SQLiteTable): Record<string, SQL> {
  const columns = Object.entries(getTableColumns(table)).filter(([, column]) => !column.primary);
  return Object.fromEntries(columns.map(([key, { name }]) => [key, sql.raw(`excluded.${name}`)]));
}

/** A path and all below it, as a range that an index can serve: `0` is the character after `/`. */
export function within(column: SQLiteColumn, path: Path): SQL {
  if (path === "/") return sql`1`;
  return sql`(${column} = ${path} or (${column} >= ${`${path}/`} and ${column} < ${`${path}0`}))`;
}
