import type { Report } from "../../workflows/report/report.js";
import { printable } from "../format.js";
import { type Section, sectionsOf } from "./sections.js";
import { summarise, timestamp, unlistedNote } from "./totals.js";

/**
 * What could start markup. An underscore inside a word cannot, nor can the tilde of `~/`, as every
 * other tilde in its cell is escaped.
 */
const MARKUP = /[\\`*[\]|$&<>]|(?<!^)~|^~(?!\/)|(?<![a-z\d])_|_(?![a-z\d])/gi;

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

export function markdownReport(report: Report): string {
  const { headline, figures } = summarise(report);
  const facts = figures.map(([label, value]) => `${value} ${label}`).join(", ");
  const made = `Made on ${literal(report.host)}, ${timestamp(report.generatedAt)}.`;
  const opening = [
    "# Dotfiles inventory",
    `**${literal(headline)}** ${[`${facts}.`, unlistedNote(report), made].filter(Boolean).join(" ")}`,
  ];
  return `${[...opening, ...sectionsOf(report).map(section)].join("\n\n")}\n`;
}

function section({ title, header, rows }: Section): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(literal).join(" | ")} |`;
  return [`## ${title}\n`, line(header), line(header.map(() => "---")), ...rows.map(line)].join(
    "\n",
  );
}

function literal(text: string): string {
  return printable(text).replace(MARKUP, (mark) => ENTITIES[mark] ?? `\\${mark}`);
}
