import type { TemplateOptions } from "../options.js";
import { Renderer } from "./run.js";
import type { LiteralSpan } from "./translate.js";

/** A part of the output that is copied literally from the template. */
export interface Span extends LiteralSpan {
  /** Where it begins in the output. */
  readonly offset: number;
}

/** Text inside any other statement may be repeated or changed on its way to the output. */
const TRANSPARENT = ["if", "with", "block"];

/** A noncharacter, which Unicode sets aside for marks like this. */
const MARK = "\uFDD0";

/** Renders once more with a mark before each literal passage, to see where it ends up. */
export function trace(template: string, output: string, options: TemplateOptions): Span[] {
  const seen: LiteralSpan[] = [];
  const run = new Renderer(options, (passage) => {
    if (!passage.within.every((word) => TRANSPARENT.includes(word))) return passage.text;
    return `${MARK}${seen.push(passage) - 1}${MARK}${passage.text}`;
  });
  const spans: Span[] = [];
  let plain = "";
  for (const [index, part] of run.render(template).split(MARK).entries()) {
    const passage = index % 2 === 1 ? seen[Number(part)] : undefined;
    if (passage) spans.push({ ...passage, offset: plain.length });
    else plain += part;
  }
  return plain === output ? spans : [];
}
