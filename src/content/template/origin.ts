import { readBytes } from "../../disk/read.js";
import type { GeneratedOrigin } from "../../model/entry.js";
import type { Path } from "../../model/paths.js";
import { decodeText, encodeText, isBinary } from "../text.js";
import { loadEngine } from "./engine.js";
import type { TemplateOptions } from "./options.js";

export type { TemplateOptions };

/** Whether a text has any of dot's delimiters. Without one it renders as itself. */
export function hasTags(text: string): boolean {
  return /\{[{%#]@@/.test(text);
}

export function templateOrigin(source: Path, given: TemplateOptions): GeneratedOrigin {
  const options = { ...given, name: source };
  return {
    type: "generated",
    by: "template",
    render: async () => render(readBytes(source), options),
    absorb: async (edited) => [
      { path: source, bytes: await absorb(readBytes(source), edited, options) },
    ],
  };
}

async function render(template: Buffer, options: TemplateOptions): Promise<Buffer> {
  if (isBinary(template)) return template;
  const { text, format } = decodeText(template);
  if (!hasTags(text) && !options.unixLineEnds) return template;
  const { renderString } = await loadEngine();
  if (options.unixLineEnds)
    return encodeText(renderString(toLf(text), options), { ...format, crlf: false });
  const output = renderString(text, options);
  return encodeText(format.crlf ? output.replaceAll("\r\n", "\n") : output, format);
}

/** The new template, which has been rendered again and gave `edited` byte for byte. */
async function absorb(template: Buffer, edited: Buffer, options: TemplateOptions): Promise<Buffer> {
  const { carryBack, unproved } = await import("./absorb.js");
  const [before, after] = [decodeText(template), decodeText(edited)];
  const text = carryBack(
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
      // An edit that breaks the template is one more that cannot be proved.
    }
  }
  throw unproved(options);
}

function toLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
