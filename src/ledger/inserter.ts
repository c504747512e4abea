import { getTableColumns, sql } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import { type Db, prepared } from "./open.js";

/** Inserts a row and returns its rowid. */
type Insert<Table extends SQLiteTable> = (db: Db, row: Table["$inferInsert"]) => number;

/**
 * A prepared insert; with `key`, it replaces the row that has the same one. The values go straight
 * to the driver, since drizzle takes longer to fill in placeholders than SQLite takes to insert.
 */
export function inserter<Table extends SQLiteTable>(
  table: Table,
  key?: SQLiteColumn,
): Insert<Table> {
  const columns = Object.entries(getTableColumns<SQLiteTable>(table));
  const statement = prepared((db) => {
    const blanks = Object.fromEntries(columns.map(([field]) => [field, sql`?`]));
    const others = columns.filter(([, column]) => column !== key);
    const set = Object.fromEntries(
      others.map(([field, { name }]) => [field, sql`excluded.${sql.identifier(name)}`]),
    );
    const insert = db.insert<SQLiteTable>(table).values(blanks);
    const query = key ? insert.onConflictDoUpdate({ target: key, set }) : insert;
    return db.$client.prepare(query.toSQL().sql);
  });
  return (db, row: Record<string, unknown>) => {
    const values = columns.map(([field, column]) => {
      const value = row[field] ?? null;
      return value === null ? null : column.mapToDriverValue(value);
    });
    return Number(statement(db).run(values).lastInsertRowid);
  };
}
