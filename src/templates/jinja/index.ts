import { decodeText, encodeText, isBinary } from "../../text/encoding.js";
import type { TemplateEngine } from "../engine.js";
import type { TemplateOptions } from "../options.js";
import { loadRenderer } from "./load.js";

/** Whether a text has any of dot's delimiters. Without one it renders as itself. */
export function hasTags(text: string): boolean {
  return /\{[{%#]@@/.test(text);
}

/** Jinja, with `{{@@ … @@}}` as its delimiters. */
export const jinja: TemplateEngine = {
  render,
  applyEdit,
  warnings,
  isPlainText: (template) => !hasTags(template.toString("latin1")),
};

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
  throw roundTripError(options.name);
}

/** What other template languages print a variable with. `${{` is GitHub's, and `{{{` a fold marker. */
const FOREIGN_TAG = /(?<![{$])\{\{-? *\.?([A-Za-z_]\w*)(?:[ .|][^{}\n]{0,80})?\}\}/g;
const NOT_LITERAL = /\{%@@[-+]? *raw\b.*?\bendraw *[-+]?@@%\}|\{[{%#]@@.*?@@[}%#]\}/gs;

function warnings(template: Buffer, { name, variables }: TemplateOptions): string[] {
  if (!/\{\{(?!@@)/.test(template.toString("latin1")) || isBinary(template)) return [];
  const text = decodeText(template).text.replace(NOT_LITERAL, (tag) => tag.replace(/.+/g, ""));
  const found = [...text.matchAll(FOREIGN_TAG)].find(([, it = ""]) => Object.hasOwn(variables, it));
  if (!found) return [];
  const [line, variable] = [text.slice(0, found.index).split("\n").length, found[1]];
  return [
    `${name}, line ${line}: {{ ${variable} }} stays as it is; write {{@@ ${variable} @@}} for the variable, or put it in a raw block`,
  ];
}

function toLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
