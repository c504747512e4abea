import type { Comparison, Side } from "../workflows/inspect/compare.js";
import { type Colour, paint } from "./colour.js";
import { terminal } from "./terminal.js";
import { printable, printableLines } from "./words.js";

const COLOURS: Readonly<Record<string, Colour>> = { "+": "green", "-": "red", "@": "cyan" };

/** A comparison as a unified diff. */
export function patchText({ from, to, note, patch, crlf }: Comparison): string {
  const header = [`--- ${labelOf(from)}`, `+++ ${labelOf(to)}`].map((line) => paint("bold", line));
  // On a terminal, a file's control characters must not reach the screen as such.
  const body = !terminal.isPiped() ? printableLines(patch) : crlf ? withCrlf(patch) : patch;
  return [...header, note, coloured(body)].filter(Boolean).join("\n");
}

/** `patch` and `git apply` need a file's own line ends. */
function withCrlf(patch: string): string {
  return patch.replace(/(?<=\n)[-+ ][^\n]*(?=$|\n(?!\\))/g, "$&\r");
}

function coloured(patch: string): string {
  if (!terminal.hasColour()) return patch;
  return patch.replace(/[^\n]+/g, (line) => paint(COLOURS[line[0] ?? ""], line));
}

function labelOf({ label }: Side): string {
  return printable(label);
}
