import { type Colour, paint } from "./colour.js";
import { terminal } from "./terminal.js";
import { printable } from "./words.js";

export type Cell = string | { readonly text: string; readonly colour: Colour | undefined };

const GAP = 2;
const NARROWEST = 10;
/** cli-table3's time grows with the square of its rows, so it gets them in batches. */
const BATCH = 40;

/** A table that fits the terminal; in a pipe, one plain line a row. Cells are made printable. */
export async function table(
  head: readonly string[],
  body: readonly (readonly Cell[])[],
  { plain = false }: { readonly plain?: boolean } = {},
): Promise<string> {
  const cells = [head.map((text): Cell => ({ text, colour: "bold" })), ...body];
  const widths = head.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, columnsOf(textOf(row[column] ?? ""))), 0),
  );
  if (plain || terminal.isPiped()) return cells.map((row) => plainLine(row, widths)).join("\n");

  const { default: Table } = await import("cli-table3");
  const fitted = fit(widths, terminal.width());
  const batches: string[] = [];
  for (let start = 0; start < cells.length; start += BATCH) {
    const batch = new Table({
      chars: BORDERLESS,
      style: { head: [], border: [], "padding-left": 0, "padding-right": 0, compact: true },
      colWidths: fitted,
    });
    for (const row of cells.slice(start, start + BATCH)) {
      batch.push(
        row.map((cell, column) => {
          const colour = typeof cell === "object" ? cell.colour : undefined;
          return wrap(textOf(cell), fitted[column] ?? 0)
            .map((line) => paint(colour, line))
            .join("\n");
        }),
      );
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

function textOf(cell: Cell): string {
  return printable(typeof cell === "string" ? cell : cell.text);
}

function plainLine(row: readonly Cell[], widths: readonly number[]): string {
  const padded = row
    .map(textOf)
    .map((text, column) => text + " ".repeat((widths[column] ?? 0) - columnsOf(text) + GAP));
  return padded.join("").trimEnd();
}

/** Narrows the widest column until all fit. */
function fit(natural: readonly number[], available: number): number[] {
  const widths = natural.map((width) => Math.max(1, Math.min(width, available)));
  let excess = widths.reduce((sum, width) => sum + width + GAP, -GAP) - available;
  for (; excess > 0 && Math.max(...widths) > NARROWEST; excess--) {
    const widest = Math.max(...widths);
    widths[widths.lastIndexOf(widest)] = widest - 1;
  }
  return widths;
}

/** Breaks after a space or a slash where it can, and cuts nothing off. */
function wrap(text: string, width: number): string[] {
  if (columnsOf(text) <= width) return [text];
  const lines = [""];
  const words = text
    .split(/(?<=[ /])/)
    .flatMap((word) => (columnsOf(word) > width ? [...word] : word));
  for (const word of words) {
    const joined = lines.at(-1) + word;
    if (columnsOf(joined.trimEnd()) <= width) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines.map((line) => line.trimEnd());
}

/** East Asian characters and emoji take two columns, and combining marks none. */
function columnsOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{Mn}/gu, "").replace(wide, "..")].length;
}
