import type { GeneratedOrigin, SourceText } from "../model/entry.js";
import type { Path } from "../model/paths.js";
import { readBytes } from "../system/read.js";
import type { TemplateOptions } from "./options.js";

/** One template language. */
export interface TemplateEngine<Options = TemplateOptions> {
  render(template: Buffer, options: Options): Promise<Buffer>;
  /** A template that renders as `edited`, byte for byte. Throws if the edit cannot be traced back. */
  applyEdit(template: Buffer, edited: Buffer, options: Options): Promise<Buffer>;
  /** Whether a template has nothing but text, and so gives itself. */
  isPlainText?(template: Buffer): boolean;
  /** What is likely a mistake in a template. */
  warnings?(template: Buffer, options: Options): string[];
}

/** `text` is for a source that does not hold its template in clear. */
export function templateOrigin<Options>(
  engine: TemplateEngine<Options>,
  source: Path,
  given: Options,
  text?: SourceText,
): GeneratedOrigin {
  const options = { ...given, name: source };
  const { read, write } = text ?? plainText(source);
  return {
    type: "generated",
    by: "template",
    render: async () => engine.render(await read(), options),
    isPlainText: (bytes) => !text && engine.isPlainText?.(bytes) === true,
    warnings: () => (text ? [] : (engine.warnings?.(readBytes(source), options) ?? [])),
    toSourceEdits: async (edited) => write(await engine.applyEdit(await read(), edited, options)),
  };
}

function plainText(path: Path): SourceText {
  return { read: async () => readBytes(path), write: async (bytes) => [{ path, bytes }] };
}
