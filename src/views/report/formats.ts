import { extname } from "node:path";
import type { InventoryEntry } from "../../engine/inventory.js";
import type { Report } from "../../workflows/report/report.js";
import type { Screen } from "../output.js";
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

export function formatForFile(file: string | undefined): Format {
  return EXTENSIONS[extname(file ?? "").toLowerCase()] ?? "table";
}

export async function renderReport(
  screen: Screen,
  report: Report,
  format: Format,
): Promise<string> {
  switch (format) {
    case "table":
      return tableReport(screen, report);
    case "json":
      return `${JSON.stringify(report, null, 2)}\n`;
    case "csv": {
      const rows = report.entries.map((entry) => COLUMNS.map((column) => entry[column]));
      return (await import("../csv.js")).csv(screen, COLUMNS, rows);
    }
    case "md":
      return markdownReport(report);
    case "html":
      return (await import("./html/page.js")).htmlReport(report);
  }
}

/** A file gets no colour and no wrapping, whatever the terminal could show. */
export const FILE_SCREEN: Screen = {
  isPiped: true,
  hasColour: false,
  marksWords: false,
  width: Number.POSITIVE_INFINITY,
};
