import type { GoTemplateOptions } from "./options.js";
import { Awaited } from "./run/awaited.js";
import { render } from "./run/renderer.js";
import { encodeOutput } from "./source.js";

export async function renderBytes(
  template: Buffer,
  options: GoTemplateOptions,
  awaited = new Awaited(),
): Promise<Buffer> {
  const { text, settings } = await render(template, options, awaited);
  return encodeOutput(text, settings);
}
