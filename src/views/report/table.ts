import { STATES } from "../../model/state.js";
import type { Report } from "../../workflows/report/report.js";
import { STATE_COLOURS } from "../colour.js";
import { printable } from "../format.js";
import type { Screen } from "../output.js";
import { type Cell, table } from "../table.js";
import { sectionsOf } from "./sections.js";
import { summarise, unlistedNote } from "./totals.js";

const STATE_CELLS = new Map<string, Cell>(
  STATES.map((text) => [text, { text, colour: STATE_COLOURS[text] }]),
);

export async function tableReport(screen: Screen, report: Report): Promise<string> {
  const tables: string[] = [];
  for (const { header, rows } of sectionsOf(report)) {
    const at = header.indexOf("State");
    const cells = rows.map((row) =>
      row.map((text, column) => (column === at && STATE_CELLS.get(text)) || text),
    );
    const head = header.map((name) => name.toUpperCase());
    tables.push(await table(screen, head, cells));
  }
  const { headline, clean } = summarise(report);
  const drift = report.hosts.length > 1 ? "dot drift --all-hosts" : "dot drift";
  const next = clean ? "" : ` \`${drift}\` shows what to run.`;
  return `${[...tables, unlistedNote(report), printable(headline) + next].filter(Boolean).join("\n\n")}\n`;
}
