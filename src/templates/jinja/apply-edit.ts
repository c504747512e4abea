import { lineChanges } from "../../text/line-changes.js";
import { splitLines } from "../../text/lines.js";
import { applySplices, endsLastLine, placeChanges, type Span } from "../literal-edits.js";
import type { TemplateOptions } from "../options.js";
import { renderString } from "./render.js";
import { trace } from "./trace.js";

export { roundTripError } from "../literal-edits.js";

/** The template with the edits to its literal lines, or an error if a generated line was edited. */
export function applyEditToTemplate(
  template: string,
  edited: string,
  options: TemplateOptions,
): string {
  const output = renderString(template, options);
  const wasEnded = endsLastLine(splitLines(output), edited);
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
  const [spans, lines] = [trace(template, output, options), splitLines(output)];
  const splices = placeChanges(lineChanges(lines, splitLines(edited)), {
    name: options.name,
    template,
    lines,
    spans,
    sourceLine: (offset) => sourceLine(offset, spans, template),
  });
  return applySplices(
    template,
    splices.map((it) => ({ ...it, text: it.text.replace(/\{[{%#]@@/g, '{{@@ "$&" @@}}') })),
  );
}

function sourceLine(
  offset: number,
  spans: readonly Span[],
  template: string,
): { number: number; text: string } | undefined {
  const before = spans.find((span, index) => {
    const next = spans[index + 1]?.offset ?? Number.POSITIVE_INFINITY;
    return next > offset && next > span.offset + span.text.length;
  });
  if (!before) return undefined;
  const tag = Math.max(0, template.indexOf("@@", before.start + before.text.length));
  const number = template.slice(0, tag).split("\n").length;
  return { number, text: template.split("\n")[number - 1] ?? "" };
}
