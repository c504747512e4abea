import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";

/** When each manager of each host was first and last recorded. Times are in milliseconds. */
export const packageSnapshots = sqliteTable(
  "package_snapshots",
  {
    host: text("host").notNull(),
    manager: text("manager").notNull(),
    firstAt: integer("first_at").notNull(),
    at: integer("at").notNull(),
    /** The repo that holds the list. The snapshot is published to this repo's remote alone. */
    repo: text("repo").notNull(),
  },
  (table) => [primaryKey({ columns: [table.host, table.manager] })],
);

/**
 * One version of one package, from the snapshot that first had it until the first that did not.
 * A snapshot in which nothing changed adds no row.
 */
export const packageSpans = sqliteTable(
  "package_spans",
  {
    id: integer("id").primaryKey(),
    host: text("host").notNull(),
    manager: text("manager").notNull(),
    name: text("name").notNull(),
    version: text("version"),
    since: integer("since").notNull(),
    /** Null while the package is installed. */
    until: integer("until"),
  },
  (table) => [index("package_spans_by_manager").on(table.host, table.manager, table.until)],
);
