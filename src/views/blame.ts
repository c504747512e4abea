import type { Blame, BlamedLine } from "../workflows/blame.js";
import { paint } from "./colour.js";
import { localTime, printable, printableLines } from "./format.js";
import { versionLabel } from "./history.js";
import type { Output } from "./output.js";

export function blameOutput({ path, lines }: Blame): Output {
  return {
    json: () => ({
      path,
      lines: lines.map((it) => ({ ...it, at: new Date(it.at).toISOString() })),
    }),
    text: () => (lines.length > 0 ? blameText(lines) : `${printable(path)} is empty.`),
  };
}

/** A line's text is never wrapped, so this is no table. */
function blameText(lines: readonly BlamedLine[]): string {
  const rows = lines.map((it) => [
    versionLabel(it),
    localTime(it.at),
    printable(it.host ?? it.commit?.author ?? ""),
    it.saved ? it.event : `${it.event}, not saved`,
  ]);
  const widthOf = (column: number): number =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  const digits = String(lines.length).length;
  return lines
    .map(({ line, text, saved }, index) => {
      const about = rows[index]?.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
      return `${paint(saved ? "dim" : "yellow", `${about}  ${String(line).padStart(digits)}`)}  ${printableLines(text)}`;
    })
    .join("\n");
}
