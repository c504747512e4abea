import { readBytes } from "../../disk/read.js";
import type { GeneratedOrigin } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { decodeText, encodeText } from "../text.js";
import { loadEngine } from "./engine.js";
import type { TemplateOptions } from "./options.js";

export type { TemplateOptions };

/** Whether a text has any of dot's delimiters. Without one it renders as itself. */
export function hasTags(text: string): boolean {
  return /\{[{%#]@@/.test(text);
}

export function templateOrigin(source: Path, options: TemplateOptions): GeneratedOrigin {
  return {
    type: "generated",
    by: "template",
    async render() {
      const { text, format } = decodeText(readBytes(source));
      const engine = await loadEngine();
      return encodeText(engine.renderString(text, { ...options, name: source }), format);
    },
    async absorb() {
      throw new DotError("generated-line", `${source} is a template`, "edit it with `dot edit`");
    },
  };
}
