import { DotError } from "../../model/errors.js";
import { type LineChange, lineChanges } from "../../text/line-changes.js";
import { splitLines } from "../../text/lines.js";
import type { TemplateOptions } from "../options.js";
import { renderString } from "./render.js";
import { type Span, trace } from "./trace.js";

interface Splice {
  readonly start: number;
  readonly length: number;
  readonly text: string;
}

const MAX_SHOWN = 3;
const HINT =
  "make that change in the template or its variables with `dot edit`, or drop it with `dot apply --force`; `dot save --patch` saves the other hunks";

/** The template with the edits to its literal lines, or an error if a generated line was edited. */
export function applyEditToTemplate(
  template: string,
  edited: string,
  options: TemplateOptions,
): string {
  const output = renderString(template, options);
  // Many editors add a newline to the last line. That does not count as an edit of the line.
  const last = splitLines(output).at(-1) ?? "\n";
  const wasEnded = !last.endsWith("\n") && `\n${edited}`.includes(`\n${last}\n`);
  return wasEnded && renderString(`${template}\n`, options) === `${output}\n`
    ? spliced(`${template}\n`, `${output}\n`, edited, options)
    : spliced(template, output, edited, options);
}

function spliced(
  template: string,
  output: string,
  edited: string,
  options: TemplateOptions,
): string {
  const spans = trace(template, output, options);
  const lines = splitLines(output);
  const offsets = [0];
  for (const line of lines) offsets.push((offsets.at(-1) ?? 0) + line.length);

  const splices: Splice[] = [];
  const refused: { line: number; offset: number }[] = [];
  let shift = 0;
  for (const change of lineChanges(lines, splitLines(edited))) {
    const offset = offsets[change.at] ?? 0;
    const splice = spliceFor(
      change,
      offset,
      change.replaces ? (lines[change.at] ?? "").length : 0,
      spans,
      template,
    );
    if (splice) splices.push(splice);
    else refused.push({ line: change.at + shift + 1, offset });
    shift += change.lines.length - (change.replaces ? 1 : 0);
  }
  if (refused.length === 0) return applied(template, splices);
  const shown = refused
    .slice(0, MAX_SHOWN)
    .map(({ line, offset }) => `line ${line} ${describeOffset(offset, spans, template)}`);
  if (refused.length > MAX_SHOWN) shown.push(`and ${refused.length - MAX_SHOWN} more`);
  throw new DotError(
    "generated-line",
    `the edit touches what ${options.name} generates: ${shown.join("; ")}`,
    HINT,
  );
}

/** A new line between two passages goes outside any `if`, where every machine gets it. */
function spliceFor(
  change: LineChange,
  offset: number,
  length: number,
  spans: readonly Span[],
  template: string,
): Splice | undefined {
  const [best] = spans
    .filter((span) => span.offset <= offset && offset + length <= span.offset + span.text.length)
    .map((span) => {
      const start = span.start + offset - span.offset;
      return { span, start, midLine: start > 0 && template[start - 1] !== "\n" };
    })
    .sort(
      (a, b) =>
        Number(a.midLine) - Number(b.midLine) || a.span.within.length - b.span.within.length,
    );
  return (
    best && {
      start: best.start,
      length,
      text: change.lines.join("").replace(/\{[{%#]@@/g, '{{@@ "$&" @@}}'),
    }
  );
}

function applied(template: string, splices: readonly Splice[]): string {
  let [result, at] = ["", 0];
  for (const { start, length, text } of splices.toSorted((a, b) => a.start - b.start)) {
    result += template.slice(at, start) + text;
    at = start + length;
  }
  return result + template.slice(at);
}

/** Quotes the template and not the output, which may hold a password. */
function describeOffset(offset: number, spans: readonly Span[], template: string): string {
  const gap = spans.findIndex((span, index) => {
    const next = spans[index + 1]?.offset ?? Number.POSITIVE_INFINITY;
    return next > offset && next > span.offset + span.text.length;
  });
  const before = spans[gap];
  if (!before) return "is generated";
  const tag = Math.max(0, template.indexOf("@@", before.start + before.text.length));
  const number = template.slice(0, tag).split("\n").length;
  return `comes from line ${number}, \`${template.split("\n")[number - 1]?.trim()}\``;
}

export function roundTripError({ name }: TemplateOptions): DotError {
  return new DotError(
    "generated-line",
    `no edit to the literal lines of ${name} gives exactly this file`,
    HINT,
  );
}
