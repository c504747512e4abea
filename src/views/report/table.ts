import { STATES } from "../../model/state.js";
import type { Report } from "../../workflows/inspect/report.js";
import { STATE_COLOURS } from "../colour.js";
import { type Cell, table } from "../table.js";
import { printable } from "../words.js";
import { sectionsOf } from "./sections.js";
import { summarise, unlistedNote } from "./totals.js";

const STATE_CELLS = new Map<string, Cell>(
  STATES.map((text) => [text, { text, colour: STATE_COLOURS[text] }]),
);

export async function tableReport(report: Report, plain: boolean): Promise<string> {
  const tables: string[] = [];
  for (const { header, rows } of sectionsOf(report)) {
    const at = header.indexOf("State");
    const cells = rows.map((row) =>
      row.map((text, column) => (column === at && STATE_CELLS.get(text)) || text),
    );
    const head = header.map((name) => name.toUpperCase());
    tables.push(await table(head, cells, { plain }));
  }
  const { headline, clean } = summarise(report);
  const drift = report.hosts.length > 1 ? "dot drift --all-hosts" : "dot drift";
  const next = clean ? "" : ` \`${drift}\` shows the cures.`;
  return `${[...tables, unlistedNote(report), printable(headline) + next].filter(Boolean).join("\n\n")}\n`;
}
