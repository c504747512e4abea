import { extname } from "node:path";
import type { InventoryEntry } from "../../workflows/inspect/inventory.js";
import type { Report } from "../../workflows/inspect/report.js";
import { markdownReport } from "./markdown.js";
import { tableReport } from "./table.js";

export const FORMATS = ["table", "json", "csv", "md", "html"] as const;
export type Format = (typeof FORMATS)[number];

const EXTENSIONS: Readonly<Record<string, Format>> = {
  ".json": "json",
  ".csv": "csv",
  ".md": "md",
  ".markdown": "md",
  ".html": "html",
  ".htm": "html",
};

const COLUMNS = "host path state repo source kind method hash size mode".split(
  " ",
) as (keyof InventoryEntry)[];

export function formatOf(file: string | undefined): Format {
  return EXTENSIONS[extname(file ?? "").toLowerCase()] ?? "table";
}

/** `plain` is for a file: no colour and no wrapping, whatever the terminal could show. */
export async function render(report: Report, format: Format, plain: boolean): Promise<string> {
  switch (format) {
    case "table":
      return tableReport(report, plain);
    case "json":
      return `${JSON.stringify(report, null, 2)}\n`;
    case "csv": {
      const rows = report.entries.map((entry) => COLUMNS.map((column) => entry[column]));
      return (await import("../csv.js")).csv(COLUMNS, rows, plain);
    }
    case "md":
      return markdownReport(report);
    case "html":
      return (await import("./html/page.js")).htmlReport(report);
  }
}
