import { changesBetween } from "./changes.js";
import { numberValues } from "./numbering.js";

/** A stretch of a text. */
export interface Words {
  readonly text: string;
  readonly isChanged: boolean;
}

const TOKEN = /[\p{L}\p{M}\p{N}_]+|[^\S\n]+|./gsu;
/** Longer texts are not compared by words: nobody reads them word by word. */
const MAX_LENGTH = 10_000;
/** Where less than this share of the shorter text stays, marking words would mark nearly all. */
const MIN_SHARED = 0.4;

/** Both texts in stretches that changed and stretches that did not; undefined if they have little in common. */
export function changedWords(before: string, after: string): [Words[], Words[]] | undefined {
  if (before.length + after.length > MAX_LENGTH) return undefined;
  const [old, now] = [before.match(TOKEN) ?? [], after.match(TOKEN) ?? []];
  const spans = changesBetween(...numberValues([old, now]));
  const sides: [Words[], Words[]] = [
    stretches(
      old,
      spans.flatMap(({ from, to }) => [from, to]),
    ),
    stretches(
      now,
      spans.flatMap(({ newFrom, newTo }) => [newFrom, newTo]),
    ),
  ];
  const shared = sides[0].flatMap(({ text, isChanged }) => (isChanged ? [] : text)).join("");
  const shorter = Math.min(visibleLength(before), visibleLength(after));
  return visibleLength(shared) >= shorter * MIN_SHARED ? sides : undefined;
}

/** `edges` are the places where a change starts and where it ends, in turn. */
function stretches(tokens: readonly string[], edges: readonly number[]): Words[] {
  return [0, ...edges]
    .map((from, at) => ({ text: tokens.slice(from, edges[at]).join(""), isChanged: at % 2 === 1 }))
    .filter(({ text }) => text !== "");
}

function visibleLength(text: string): number {
  return text.replace(/\s/g, "").length;
}
