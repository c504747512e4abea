import type { TemplateOptions } from "../options.js";
import { TemplateError } from "./errors.js";
import { STRING } from "./tokens.js";

/** Text that reaches the output as it stands at `start` in the template. It may be empty. */
export interface Literal {
  readonly kind: "literal";
  readonly text: string;
  readonly start: number;
}

export interface Tag {
  readonly kind: "output" | "statement";
  readonly code: string;
  readonly line: number;
}

export type Piece = Literal | Tag;

type Whitespace = Pick<TemplateOptions, "trimBlocks" | "lstripBlocks">;

const OPENING = /\{([{%#])@@([-+]?)/g;

/** For each opening delimiter: its closing one, and what to step over on the way there. */
const CLOSINGS: Readonly<Record<string, { readonly text: string; readonly pattern: RegExp }>> = {
  "{": { text: "@@}}", pattern: new RegExp(`${STRING}|(?<sign>-?)@@\\}\\}`, "gs") },
  "%": { text: "@@%}", pattern: new RegExp(`${STRING}|(?<sign>[-+]?)@@%\\}`, "gs") },
  "#": { text: "@@#}", pattern: /(?<sign>[-+]?)@@#\}/g },
};

const END_RAW = /\{(%)@@([-+]?)(?=\s*endraw\s*[-+]?@@%\})/g;

/** Splits a template at dot's delimiters, and drops the whitespace that Jinja2 would drop. */
export function lex(template: string, { trimBlocks, lstripBlocks }: Whitespace): Piece[] {
  const pieces: Piece[] = [];
  let [at, line, counted, raw] = [0, 1, 0, false];
  for (;;) {
    const opening = find(raw ? END_RAW : OPENING, template, at);
    if (!opening) break;
    const [delimiter, kind = "", sign] = opening;
    line += template.slice(counted, opening.index).split("\n").length - 1;
    counted = opening.index;

    const from = opening.index + delimiter.length;
    const closing = findClosing(kind, template, from, line);
    const end = closing.index + closing[0].length;
    const isAlone = kind !== "{" && standsAlone(template, opening.index, end);

    let text = template.slice(at, opening.index);
    if (sign === "-") text = text.trimEnd();
    else if ((lstripBlocks ?? isAlone) && sign === "" && kind !== "{") {
      text = withoutIndent(text, at === 0 || template[at - 1] === "\n");
    }
    pieces.push({ kind: "literal", text, start: at });

    const code = template.slice(from, closing.index);
    const wasRaw: boolean = raw;
    raw = !wasRaw && kind === "%" && code.trim() === "raw";
    if (kind !== "#" && !raw && !wasRaw) {
      pieces.push({ kind: kind === "{" ? "output" : "statement", code, line });
    }

    const trims = trimBlocks === undefined ? isAlone : trimBlocks && kind !== "{" && !raw;
    const { sign: after } = closing.groups ?? {};
    const lineEnd = trimBlocks === undefined ? /[^\S\r\n]*(?:\r?\n)?/y : /\r?\n/y;
    const dropped = after === "-" ? /\s*/y : after === "" && trims ? lineEnd : undefined;
    at = end + ((dropped && find(dropped, template, end))?.[0].length ?? 0);
  }
  if (raw) throw new TemplateError("raw is never closed", "add {%@@ endraw @@%}", line);
  return [...pieces, { kind: "literal", text: template.slice(at), start: at }];
}

/** Whether a tag shares its lines with nothing but blanks, statements and comments. */
function standsAlone(template: string, start: number, end: number): boolean {
  const before = template.slice(template.lastIndexOf("\n", start) + 1, start);
  const after = find(/.*/y, template, end)?.[0] ?? "";
  return (before + after).replace(/\{[%#]@@.*?@@[%#]\}/g, "").trim() === "";
}

function withoutIndent(text: string, startsLine: boolean): string {
  const lineStart = text.lastIndexOf("\n") + 1;
  const isIndent = (lineStart > 0 || startsLine) && text.slice(lineStart).trim() === "";
  return isIndent ? text.slice(0, lineStart) : text;
}

function findClosing(kind: string, template: string, from: number, line: number): RegExpExecArray {
  const { text, pattern } = CLOSINGS[kind] as (typeof CLOSINGS)[string];
  let match = find(pattern, template, from);
  while (match && match.groups?.sign === undefined) match = pattern.exec(template);
  if (match) return match;
  throw new TemplateError(`{${kind}@@ is never closed`, `close it with ${text}`, line);
}

function find(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
