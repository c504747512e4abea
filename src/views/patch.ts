import type { Comparison } from "../engine/compare.js";
import { changedWords, type Words } from "../text/diff/words.js";
import { type Colour, highlight, paint } from "./colour.js";
import { printable, printableLines } from "./format.js";
import type { Screen } from "./output.js";

const COLOURS: Readonly<Record<string, Colour>> = { "+": "green", "-": "red", "@": "cyan" };

/** A comparison as a unified diff. */
export function patchText(screen: Screen, comparison: Comparison): string {
  const { from, to, note, keys = [] } = comparison;
  const header = [`--- ${printable(from.label)}`, `+++ ${printable(to.label)}`].map((line) =>
    paint("bold", line),
  );
  const named = keys.length > 0 && `Keys: ${printable(keys.join(", "))}`;
  return [...header, note, named, hunksText(screen, comparison)].filter(Boolean).join("\n");
}

/** The hunks of a unified diff, without its header. */
export function hunksText(
  screen: Screen,
  { patch, crlf }: Pick<Comparison, "patch" | "crlf">,
): string {
  // On a terminal, a file's control characters must not reach the screen as such.
  const body = !screen.isPiped ? printableLines(patch) : crlf ? withCrlf(patch) : patch;
  return screen.hasColour ? coloured(screen.marksWords ? withMarkedWords(body) : body) : body;
}

/** `patch` and `git apply` need a file's own line ends. */
function withCrlf(patch: string): string {
  return patch.replace(/(?<=\n)[-+ ][^\n]*(?=$|\n(?!\\))/g, "$&\r");
}

function coloured(patch: string): string {
  return patch.replace(/[^\n]+/g, (line) => paint(COLOURS[line[0] ?? ""], line));
}

/** Highlights the words in which a run of added lines differs from the removed lines before it. */
function withMarkedWords(patch: string): string {
  const runs: string[][] = [];
  for (const line of patch.split("\n")) {
    const run = runs.at(-1);
    if (run && run[0]?.[0] === line[0]) run.push(line);
    else runs.push([line]);
  }
  for (const [at, removed] of runs.entries()) {
    if (removed[0]?.[0] !== "-") continue;
    // The remark on a missing line end may stand between the two.
    const next = runs[at + 1]?.[0]?.[0] === "\\" ? at + 2 : at + 1;
    const added = runs[next];
    const sides =
      added?.[0]?.[0] === "+" && changedWords(withoutMarks(removed), withoutMarks(added));
    if (sides) [runs[at], runs[next]] = [markedLines("-", sides[0]), markedLines("+", sides[1])];
  }
  return runs.flat().join("\n");
}

function withoutMarks(lines: readonly string[]): string {
  return lines.map((line) => line.slice(1)).join("\n");
}

function markedLines(mark: string, stretches: readonly Words[]): string[] {
  return stretches
    .map(({ text, isChanged }) => (isChanged ? text.replace(/[^\n]+/g, highlight) : text))
    .join("")
    .split("\n")
    .map((line) => mark + line);
}
