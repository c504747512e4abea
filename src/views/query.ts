import type { QueryResult } from "../ledger/query.js";
import type { Screen } from "./output.js";
import { table } from "./table.js";

export const QUERY_FORMATS = ["table", "json", "csv"] as const;

export async function queryText(
  screen: Screen,
  { columns, rows }: QueryResult,
  format: (typeof QUERY_FORMATS)[number],
): Promise<string> {
  switch (format) {
    case "table":
      return table(
        screen,
        columns,
        rows.map((row) => row.map((value) => `${value ?? ""}`)),
      );
    case "csv":
      return (await import("./csv.js")).csv(screen, columns, rows);
    case "json": {
      const objects = rows.map((row) =>
        Object.fromEntries(columns.map((name, at) => [name, row[at]])),
      );
      return JSON.stringify({ columns, rows: objects }, null, 2);
    }
  }
}
