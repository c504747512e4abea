import stringWidth from "string-width";
import { type Colour, paint } from "./colour.js";
import { printable } from "./format.js";
import type { Screen } from "./output.js";

export type Cell = string | { readonly text: string; readonly colour: Colour | undefined };

const GAP = 2;
/** A column up to this wide, such as a time or a hash, is never wrapped. */
const SHORT = 16;
/** A wider one is wrapped to no less than this. */
const NARROWEST = 14;
/** cli-table3's time grows with the square of its rows, so it gets them in batches. */
const BATCH = 40;

/**
 * A table that fits the terminal, or a block of labelled lines for each row where the terminal is
 * too narrow for that. In a pipe, one plain line a row. Cells are made printable.
 */
export async function table(
  screen: Screen,
  head: readonly string[],
  body: readonly (readonly Cell[])[],
): Promise<string> {
  const cells = [head.map((text): Cell => ({ text, colour: "bold" })), ...body];
  const widths = head.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, displayWidth(cellText(row[column] ?? ""))), 0),
  );
  if (screen.isPiped) return cells.map((row) => plainLine(row, widths)).join("\n");

  const fitted = fit(widths, screen.width);
  if (!fitted) return blocks(head, body, screen.width);
  const { default: Table } = await import("cli-table3");
  const batches: string[] = [];
  for (let start = 0; start < cells.length; start += BATCH) {
    const batch = new Table({
      chars: BORDERLESS,
      style: { head: [], border: [], "padding-left": 0, "padding-right": 0, compact: true },
      colWidths: fitted,
    });
    for (const row of cells.slice(start, start + BATCH)) {
      batch.push(row.map((cell, column) => cellLines(cell, fitted[column] ?? 0).join("\n")));
    }
    batches.push(batch.toString().replace(/ +$/gm, ""));
  }
  return batches.join("\n");
}

const EDGES =
  "top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid";
const BORDERLESS = {
  ...Object.fromEntries(EDGES.split(" ").map((edge) => [edge, ""])),
  middle: " ".repeat(GAP),
};

function cellText(cell: Cell): string {
  return printable(typeof cell === "string" ? cell : cell.text);
}

function plainLine(row: readonly Cell[], widths: readonly number[]): string {
  const padded = row.map((cell, column) => {
    const text = cellText(cell);
    return text.padEnd((widths[column] ?? 0) + text.length - displayWidth(text) + GAP);
  });
  return padded.join("").trimEnd();
}

function cellLines(cell: Cell, width: number): string[] {
  const colour = typeof cell === "object" ? cell.colour : undefined;
  return wrap(cellText(cell), width).map((line) => paint(colour, line));
}

/** Narrows the widest column until all fit. Undefined if they would be too narrow to read. */
function fit(natural: readonly number[], available: number): number[] | undefined {
  const widths = natural.map((width) => Math.max(1, Math.min(width, available)));
  let excess = widths.reduce((sum, width) => sum + width + GAP, -GAP) - available;
  for (; excess > 0; excess--) {
    const wrappable = widths.map((width, column) => ((natural[column] ?? 0) > SHORT ? width : 0));
    const widest = Math.max(...wrappable);
    if (widest <= NARROWEST) return undefined;
    widths[wrappable.lastIndexOf(widest)] = widest - 1;
  }
  return widths;
}

/** Each row on lines of its own, a cell beside its column's name. Empty cells are left out. */
function blocks(
  head: readonly string[],
  body: readonly (readonly Cell[])[],
  available: number,
): string {
  const labels = head.map(printable);
  if (body.length === 0) return wrap(labels.join("  "), available).join("\n");
  const labelWidth = Math.min(Math.max(...labels.map(displayWidth)), Math.ceil(available / 2));
  const cellWidth = Math.max(1, available - labelWidth - GAP);
  const labelled = (cell: Cell, column: number): string[] => {
    if (cellText(cell) === "") return [];
    const [left, right] = [wrap(labels[column] ?? "", labelWidth), cellLines(cell, cellWidth)];
    return Array.from({ length: Math.max(left.length, right.length) }, (_, line) => {
      const label = left[line] ?? "";
      const gap = " ".repeat(Math.max(0, labelWidth - displayWidth(label)) + GAP);
      return ((label && paint("bold", label)) + gap + (right[line] ?? "")).trimEnd();
    });
  };
  return body.map((row) => row.flatMap(labelled).join("\n")).join("\n\n");
}

/** Breaks after a space or a slash where it can, and cuts nothing off. */
function wrap(text: string, width: number): string[] {
  if (displayWidth(text) <= width) return [text];
  const lines = [""];
  const words = text
    .split(/(?<=[ /])/)
    .flatMap((word) => (displayWidth(word) > width ? [...word] : word));
  for (const word of words) {
    const joined = lines.at(-1) + word;
    if (displayWidth(joined.trimEnd()) <= width) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines.map((line) => line.trimEnd());
}

/** East Asian characters and emoji take two columns, and combining marks none. */
export function displayWidth(text: string): number {
  return /[^ -~]/.test(text) ? stringWidth(text) : text.length;
}
