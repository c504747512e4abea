import type { GeneratedOrigin } from "../model/entry.js";
import type { Path } from "../model/paths.js";
import { readBytes } from "../system/read.js";
import type { TemplateOptions } from "./options.js";

/** One template language. */
export interface TemplateEngine {
  render(template: Buffer, options: TemplateOptions): Promise<Buffer>;
  /** A template that renders as `edited`, byte for byte. Throws if the edit cannot be traced back. */
  applyEdit(template: Buffer, edited: Buffer, options: TemplateOptions): Promise<Buffer>;
  /** What is likely a mistake in a template. */
  warnings?(template: Buffer, options: TemplateOptions): string[];
}

export function templateOrigin(
  engine: TemplateEngine,
  source: Path,
  given: TemplateOptions,
): GeneratedOrigin {
  const options = { ...given, name: source };
  return {
    type: "generated",
    by: "template",
    render: async () => engine.render(readBytes(source), options),
    warnings: () => engine.warnings?.(readBytes(source), options) ?? [],
    toSourceEdits: async (edited) => [
      { path: source, bytes: await engine.applyEdit(readBytes(source), edited, options) },
    ],
  };
}
