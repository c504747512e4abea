import type { Comparison, Side } from "../workflows/inspect/compare.js";
import { type Colour, paint } from "./colour.js";
import { terminal } from "./terminal.js";
import { printable, printableLines } from "./words.js";

const COLOURS: Readonly<Record<string, Colour>> = { "+": "green", "-": "red", "@": "cyan" };

/** A comparison as a unified diff. */
export function patchText({ from, to, note, patch }: Comparison): string {
  const header = [`--- ${labelOf(from)}`, `+++ ${labelOf(to)}`].map((line) => paint("bold", line));
  // On a terminal, a file's control characters must not reach the screen as such.
  const safe = terminal.isPiped() ? patch : printableLines(patch);
  const lines =
    safe === "" ? [] : safe.split("\n").map((line) => paint(COLOURS[line[0] ?? ""], line));
  return [...header, ...(note ? [note] : []), ...lines].join("\n");
}

function labelOf({ label }: Side): string {
  return printable(label);
}
