import type { Comparison } from "../engine/compare.js";
import { type Colour, paint } from "./colour.js";
import { printable, printableLines } from "./format.js";
import type { Screen } from "./output.js";

const COLOURS: Readonly<Record<string, Colour>> = { "+": "green", "-": "red", "@": "cyan" };

/** A comparison as a unified diff. */
export function patchText(screen: Screen, { from, to, note, patch, crlf }: Comparison): string {
  const header = [`--- ${printable(from.label)}`, `+++ ${printable(to.label)}`].map((line) =>
    paint("bold", line),
  );
  // On a terminal, a file's control characters must not reach the screen as such.
  const body = !screen.isPiped ? printableLines(patch) : crlf ? withCrlf(patch) : patch;
  return [...header, note, screen.hasColour ? coloured(body) : body].filter(Boolean).join("\n");
}

/** `patch` and `git apply` need a file's own line ends. */
function withCrlf(patch: string): string {
  return patch.replace(/(?<=\n)[-+ ][^\n]*(?=$|\n(?!\\))/g, "$&\r");
}

function coloured(patch: string): string {
  return patch.replace(/[^\n]+/g, (line) => paint(COLOURS[line[0] ?? ""], line));
}
