import { decodeText, encodeText, isBinary } from "../../text/encoding.js";
import type { TemplateEngine } from "../engine.js";
import type { TemplateOptions } from "../options.js";
import { loadRenderer } from "./load.js";

/** Whether a text has any of dot's delimiters. Without one it renders as itself. */
export function hasTags(text: string): boolean {
  return /\{[{%#]@@/.test(text);
}

/** Jinja, with `{{@@ … @@}}` as its delimiters. */
export const jinja: TemplateEngine = { render, applyEdit };

async function render(template: Buffer, options: TemplateOptions): Promise<Buffer> {
  if (isBinary(template)) return template;
  const { text, format } = decodeText(template);
  if (!hasTags(text) && !options.unixLineEnds) return template;
  const { renderString } = await loadRenderer();
  if (options.unixLineEnds)
    return encodeText(renderString(toLf(text), options), { ...format, crlf: false });
  const output = renderString(text, options);
  return encodeText(format.crlf ? output.replaceAll("\r\n", "\n") : output, format);
}

/** The new template, which has been rendered again and gave `edited` byte for byte. */
async function applyEdit(
  template: Buffer,
  edited: Buffer,
  options: TemplateOptions,
): Promise<Buffer> {
  const { applyEditToTemplate, roundTripError } = await import("./apply-edit.js");
  const [before, after] = [decodeText(template), decodeText(edited)];
  const text = applyEditToTemplate(
    options.unixLineEnds ? toLf(before.text) : before.text,
    after.text,
    options,
  );
  // The template keeps its own encoding and line ends, unless the edit changed those too.
  for (const format of [before.format, after.format]) {
    try {
      const bytes = encodeText(text, format);
      if ((await render(bytes, options)).equals(edited)) return bytes;
    } catch {
      // An edit that breaks the template fails the check like any other wrong result.
    }
  }
  throw roundTripError(options);
}

function toLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
