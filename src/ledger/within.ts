import { type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Path } from "../model/paths.js";

/** A path and all below it, as a range that an index can serve: `0` is the character after `/`. */
export function within(column: SQLiteColumn, path: Path): SQL {
  if (path === "/") return sql`1`;
  return sql`(${column} = ${path} or (${column} >= ${`${path}/`} and ${column} < ${`${path}0`}))`;
}
