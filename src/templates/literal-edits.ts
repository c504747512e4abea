import { DotError } from "../model/errors.js";
import type { LineChange } from "../text/line-changes.js";

/** A part of the output that is copied literally from the template. */
export interface Span {
  readonly text: string;
  /** Where it begins in the output. */
  readonly offset: number;
  /** The number of conditions around it. */
  readonly depth: number;
  /** Where it begins in the template. */
  readonly start: number;
}

export interface Splice {
  readonly start: number;
  readonly length: number;
  readonly text: string;
}

/** A render, as far as an edit can be traced through it. */
export interface Trace<Literal extends Span> {
  readonly name: string | undefined;
  readonly template: string;
  /** The lines of the output. */
  readonly lines: readonly string[];
  readonly spans: readonly Literal[];
  /** The template's line that generates the output at an offset. */
  sourceLine(offset: number): { readonly number: number; readonly text: string } | undefined;
}

const MAX_SHOWN = 3;
const HINT =
  "make that change in the template or its variables with `dot edit`, or drop it with `dot apply --force`; `dot save --patch` saves the other hunks";

/** The place in the template for each change, or an error if a generated line was edited. */
export function placeChanges<Literal extends Span>(
  changes: readonly LineChange[],
  trace: Trace<Literal>,
): (Splice & { readonly span: Literal })[] {
  const offsets = [0];
  for (const line of trace.lines) offsets.push((offsets.at(-1) ?? 0) + line.length);

  const splices: (Splice & { span: Literal })[] = [];
  const refused: { line: number; offset: number }[] = [];
  let shift = 0;
  for (const { at, replaces, lines } of changes) {
    const [offset, length] = [offsets[at] ?? 0, replaces ? (trace.lines[at] ?? "").length : 0];
    const place = bestPlace(offset, length, trace);
    if (place) splices.push({ ...place, length, text: lines.join("") });
    else refused.push({ line: at + shift + 1, offset });
    shift += lines.length - (replaces ? 1 : 0);
  }
  if (refused.length === 0) return splices;
  // The message quotes the template and not the output, which may hold a password.
  const shown = refused.slice(0, MAX_SHOWN).map(({ line, offset }) => {
    const source = trace.sourceLine(offset);
    if (!source) return `line ${line} is generated`;
    return `line ${line} comes from line ${source.number}, \`${source.text.trim()}\``;
  });
  if (refused.length > MAX_SHOWN) shown.push(`and ${refused.length - MAX_SHOWN} more`);
  const message = `the edit touches what ${trace.name} generates: ${shown.join("; ")}`;
  throw new DotError("generated-line", message, HINT);
}

/** A new line between two passages goes outside any `if`, where every machine gets it. */
function bestPlace<Literal extends Span>(
  offset: number,
  length: number,
  { spans, template }: Trace<Literal>,
): { readonly span: Literal; readonly start: number } | undefined {
  const isMidLine = (start: number): number => Number(start > 0 && template[start - 1] !== "\n");
  return spans
    .filter((span) => span.offset <= offset && offset + length <= span.offset + span.text.length)
    .map((span) => ({ span, start: span.start + offset - span.offset }))
    .sort((a, b) => isMidLine(a.start) - isMidLine(b.start) || a.span.depth - b.span.depth)[0];
}

export function applySplices(original: string, splices: readonly Splice[]): string {
  let [result, at] = ["", 0];
  for (const { start, length, text } of splices.toSorted((a, b) => a.start - b.start)) {
    result += original.slice(at, start) + text;
    at = start + length;
  }
  return result + original.slice(at);
}

/** Many editors add a newline to the last line. That does not count as an edit of the line. */
export function endsLastLine(lines: readonly string[], edited: string, newline = "\n"): boolean {
  const last = lines.at(-1) ?? "\n";
  return !last.endsWith("\n") && `\n${edited}`.includes(`\n${last}${newline}`);
}

export function roundTripError(name: string | undefined): DotError {
  const message = `no edit to the literal lines of ${name} gives exactly this file`;
  return new DotError("generated-line", message, HINT);
}
