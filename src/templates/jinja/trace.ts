import type { Span } from "../literal-edits.js";
import type { TemplateOptions } from "../options.js";
import { Renderer } from "./renderer.js";
import type { LiteralSpan } from "./translate.js";

/** Text inside any other statement may be repeated or changed on its way to the output. */
const TRANSPARENT = ["if", "with", "block"];

/** A noncharacter, which Unicode sets aside for marks like this. */
const MARK = "\uFDD0";

/** Renders once more with a mark before each literal passage, to see where it ends up. */
export function trace(template: string, output: string, options: TemplateOptions): Span[] {
  const seen: LiteralSpan[] = [];
  const renderer = new Renderer(options, (passage) => {
    if (!passage.within.every((word) => TRANSPARENT.includes(word))) return passage.text;
    return `${MARK}${seen.push(passage) - 1}${MARK}${passage.text}`;
  });
  const spans: Span[] = [];
  let plain = "";
  for (const [index, part] of renderer.render(template).split(MARK).entries()) {
    const passage = index % 2 === 1 ? seen[Number(part)] : undefined;
    if (passage) spans.push({ ...passage, offset: plain.length, depth: passage.within.length });
    else plain += part;
  }
  return plain === output ? spans : [];
}
