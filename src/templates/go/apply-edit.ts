import { DotError } from "../../model/errors.js";
import { findHunks, lineChanges } from "../../text/line-changes.js";
import { splitLines } from "../../text/lines.js";
import { endsLastLine, placeChanges, roundTripError } from "../literal-edits.js";
import { UNCHANGED } from "./encodings.js";
import type { GoTemplateOptions } from "./options.js";
import { rewritePassages, toSpans } from "./passages.js";
import { renderBytes } from "./render.js";
import { Awaited } from "./run/awaited.js";
import { type Rendered, render } from "./run/renderer.js";
import { delimitersOf, encodeOutput, type Source, withLineEnding } from "./source.js";
import { toBytes } from "./strings.js";

/** The new template, which has been rendered again and gave `edited` byte for byte. */
export async function applyEdit(
  template: Buffer,
  edited: Buffer,
  options: GoTemplateOptions,
): Promise<Buffer> {
  const awaited = new Awaited();
  const rendered = await render(template, options, awaited);
  const { text, source, settings } = rendered;
  if (encodeOutput(text, settings).equals(edited)) return template;
  const wanted = (settings.encoding ?? UNCHANGED).decode(edited);
  const bytes = toBytes(withDirectives(editedText(rendered, wanted, options.name), source));
  try {
    if ((await renderBytes(bytes, options, awaited)).equals(edited)) return bytes;
  } catch (error) {
    // An edit that breaks the template fails the check like any other wrong result.
    if (!(error instanceof DotError) || error.code !== "template") throw error;
  }
  throw roundTripError(options.name);
}

function editedText(rendered: Rendered, edited: string, name: string): string {
  const { source, settings } = rendered;
  // Under a `line-ending` directive, new lines end as the template's own lines do.
  const ownEnding = settings.lineEnding && (source.text.includes("\r\n") ? "\r\n" : "\n");
  const asOwn = (text: string): string => withLineEnding(text, { lineEnding: ownEnding });
  const wanted = asOwn(edited);
  const added = ["\n", "\r\n"].find((newline) =>
    endsLastLine(splitLines(asOwn(rendered.text)), wanted, newline),
  );
  const output = rendered.text + (added ?? "");
  const delimiters = delimitersOf(settings);
  const spans = toSpans(rendered.passages, output, added ?? "", source.text, delimiters);
  const lines = splitLines(output);
  const splices = placeChanges(lineChanges(lines.map(asOwn), splitLines(wanted)), {
    name,
    template: source.text,
    lines,
    // Of two places that are otherwise as good, the one beside other text reads better.
    spans: spans.toSorted((a, b) => Number(!a.passage.text) - Number(!b.passage.text)),
    sourceLine(offset) {
      const passage = rendered.passages.findLast((each) => each.offset <= offset);
      if (!passage) return undefined;
      const action = source.text.indexOf(delimiters.left, passage.at + passage.text.length);
      const line = source.text.split("\n")[source.text.slice(0, action).split("\n").length - 1];
      return { number: source.lineAt(action), text: line ?? "" };
    },
  });
  return rewritePassages(source.text, spans, splices, delimiters);
}

/** Puts each directive back in front of the line that it was in front of. */
function withDirectives(text: string, source: Source): string {
  const lines = splitLines(text);
  const hunks = source.directives.length > 0 ? findHunks(splitLines(source.text), lines) : [];
  // A directive after a last line that has no end would become a part of that line.
  const ended = text.split("\n").length - 1;
  for (const { after, line } of source.directives.toReversed()) {
    const shift = hunks
      .filter(({ from }) => from < after)
      .reduce((sum, hunk) => sum + hunk.lines.length - (Math.min(hunk.to, after) - hunk.from), 0);
    const at = Math.min(after + shift, ended);
    lines.splice(at, 0, line.endsWith("\n") || at === lines.length ? line : `${line}\n`);
  }
  return lines.join("");
}
