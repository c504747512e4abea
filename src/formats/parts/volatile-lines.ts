import { decodeText, encodeText, isBinary } from "../../text/encoding.js";
import { splitLines, withoutLineEnd } from "../../text/lines.js";
import { LimitedRegExp } from "../../text/pattern-limit.js";
import type { ManagedPart } from "./part.js";
import { allButRest } from "./unowned-rest.js";

/** Manages all of a text but the lines that match these patterns. Each side keeps its own such lines. */
export function allButVolatileLines(patterns: readonly string[]): ManagedPart {
  return allButRest((content, other) => keepVolatile(content, other, patterns));
}

/**
 * `wanted` with the volatile lines of `local`. It is `local` itself where the two differ in
 * volatile lines only, also if one side has more of them or has them elsewhere.
 */
function keepVolatile(wanted: Buffer, local: Buffer, patterns: readonly string[]): Buffer {
  if (wanted.equals(local) || isBinary(wanted) || isBinary(local)) {
    return wanted;
  }
  const [theirs, ours] = [decodeText(wanted), decodeText(local)];
  const rules = rulesByLine([...splitLines(theirs.text), ...splitLines(ours.text)], patterns);
  const ruleOf = (line: string): number => rules.get(line) ?? -1;
  const stable = (text: string): string =>
    splitLines(text)
      .filter((line) => ruleOf(line) < 0)
      .join("");

  const sameFormat = encodeText("\n", theirs.format).equals(encodeText("\n", ours.format));
  if (sameFormat && stable(theirs.text) === stable(ours.text)) return local;
  return encodeText(
    withLocalLines(splitLines(ours.text), splitLines(theirs.text), ruleOf),
    theirs.format,
  );
}

/** Each volatile line, with the index of the first pattern that matches it. */
function rulesByLine(lines: readonly string[], patterns: readonly string[]): Map<string, number> {
  const rules = new Map<string, number>();
  const texts = lines.map(withoutLineEnd);
  for (const [index, source] of patterns.entries()) {
    const pattern = new LimitedRegExp(source, "", `"${source}" under \`volatile\``);
    const matches = pattern.testEach(texts);
    const matching = lines.filter((_, at) => matches[at]);
    for (const line of matching) if (!rules.has(line)) rules.set(line, index);
  }
  return rules;
}

/**
 * The nth local line of a pattern takes the place of its nth wanted line. One that has no such
 * place follows the line that it follows locally, or the nearest before that is still there.
 */
function withLocalLines(
  local: string[],
  wanted: string[],
  ruleOf: (line: string) => number,
): string {
  const places = new Map<number | string, number[]>();
  const keyOf = (line: string): number | string =>
    ruleOf(line) < 0 ? withoutLineEnd(line) : ruleOf(line);
  for (const [index, line] of [...wanted.entries()].reverse()) {
    const key = keyOf(line);
    if (!places.get(key)?.push(index)) places.set(key, [index]);
  }

  const top: string[] = [];
  const slots = wanted.map((line) => [line]);
  let current = top;
  for (const line of local) {
    const slot = slots[places.get(keyOf(line))?.pop() ?? -1];
    current = slot ?? current;
    if (ruleOf(line) < 0) continue;
    if (slot) slot[0] = line;
    else current.push(line);
  }

  const lines = [...top, ...slots.flat()];
  const text = lines.map((line) => (line.endsWith("\n") ? line : `${line}\n`)).join("");
  return wanted.at(-1)?.endsWith("\n") === false ? withoutLineEnd(text) : text;
}
