import { splitLines } from "../../../text/lines.js";
import { type CallScope, type GoFunctions, goFunction, variadic } from "../values.js";
import { fromBinary, toBinary } from "./bytes.js";
import { joinText, repeat } from "./text.js";

const ELLIPSIS = "...";

export const LINE_FUNCTIONS: GoFunctions = {
  indent: goFunction(["int", "string"], indent),
  nindent: goFunction(["int", "string"], (width, text, scope) => `\n${indent(width, text, scope)}`),
  comment: goFunction(["string", "string"], (prefix, text, scope) =>
    joinText(["", ...splitLines(text)], prefix, scope),
  ),
  ensureLinePrefix: variadic(["string", "string"], "string", (prefix, second, more, scope) => {
    if (more.length > 1) throw new Error("expected 2 or 3 arguments");
    const [added, text] = more[0] === undefined ? [prefix, second] : [second, more[0]];
    const wanted = toBinary(prefix);
    const parts = splitLines(text).flatMap((line) =>
      toBinary(line).startsWith(wanted) ? [line] : [added, line],
    );
    return joinText(parts, "", scope);
  }),
  wrap: goFunction(["int", "string"], (width, text, scope) =>
    joinText(wrap(text, width, "keep"), "\n", scope),
  ),
  wrapWith: goFunction(["int", "string", "string"], (width, separator, text, scope) =>
    joinText(wrap(text, width, "cut"), separator || "\n", scope),
  ),
  abbrev: goFunction(["int", "string"], (width, text) =>
    fromBinary(abbreviate(toBinary(text), 0, Number(width))),
  ),
  abbrevboth: goFunction(["int", "int", "string"], (offset, width, text) =>
    offset > 0n && width < 7n
      ? text
      : fromBinary(abbreviate(toBinary(text), Number(offset), Number(width))),
  ),
};

function indent(width: bigint, text: string, scope: CallScope): string {
  const margin = repeat(width, " ", scope);
  return margin + joinText(text.split("\n"), `\n${margin}`, scope);
}

/** Breaks text at spaces only. A line break in it counts as part of a word. */
function wrap(text: string, columns: bigint, longWords: "keep" | "cut"): string[] {
  const width = Math.max(Number(columns), 1);
  const lines: string[] = [];
  let rest = toBinary(text);
  while (rest.length > width) {
    if (rest.startsWith(" ")) {
      rest = rest.slice(1);
      continue;
    }
    let space = rest.lastIndexOf(" ", width);
    if (space < 0 && longWords === "keep") space = rest.indexOf(" ");
    if (space < 0 && longWords === "keep") break;
    lines.push(rest.slice(0, space < 0 ? width : space));
    rest = rest.slice(space < 0 ? width : space + 1);
  }
  return [...lines, rest].map(fromBinary);
}

/** Shortens the bytes to `width`, and keeps the one at `offset` in view. */
function abbreviate(bytes: string, offset: number, width: number): string {
  const room = width - ELLIPSIS.length;
  if (room < 1 || bytes.length <= width) return bytes;
  const start = Math.min(offset, bytes.length - room);
  return start <= 4
    ? bytes.slice(0, room) + ELLIPSIS
    : ELLIPSIS + abbreviate(bytes.slice(start), 0, room);
}
