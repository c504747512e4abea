import fc from "fast-check";
import { expect, test } from "vitest";
import { changesBetween } from "../../../src/text/diff/changes.js";
import { LineCounter } from "../../../src/text/diff/count.js";
import { numberLines } from "../../../src/text/diff/numbering.js";
import { splitLines } from "../../../src/text/lines.js";
import {
  everyTenthEdited,
  fewDistinct,
  numbered,
  randomFrom,
  shuffled,
} from "../../support/text-shapes.js";

/** The lines added and removed, by a diff that is checked to lead from one text to the other. */
function sizeOfDiff(before, after) {
  const [a, b] = numberLines([Buffer.from(before), Buffer.from(after)]);
  const [old, now] = [splitLines(before), splitLines(after)];
  let [text, at, added, removed] = ["", 0, 0, 0];
  for (const { from, to, newFrom, newTo } of changesBetween(a.lines, b.lines)) {
    text += old.slice(at, from).join("") + now.slice(newFrom, newTo).join("");
    [at, added, removed] = [to, added + newTo - newFrom, removed + to - from];
  }
  expect(text + old.slice(at).join("") === after).toBe(true);
  return { added, removed };
}

/** By the textbook's table of longest common subsequences. */
function shortestSize(before, after) {
  const [old, now] = [splitLines(before), splitLines(after)];
  let row = Array(now.length + 1).fill(0);
  for (const line of old) {
    const next = [0];
    for (const [at, other] of now.entries())
      next.push(line === other ? row[at] + 1 : Math.max(row[at + 1], next[at]));
    row = next;
  }
  return { added: now.length - row.at(-1), removed: old.length - row.at(-1) };
}

const count = (before, after, counter = new LineCounter()) =>
  counter.count(Buffer.from(before), Buffer.from(after));

test("the diff and the counts of ordinary texts are the shortest", () => {
  const piece = fc.constantFrom("a\n", "b\n", "c\n", "d\n", "\n", "a", "é", "x".repeat(1500));
  const text = fc.array(piece, { maxLength: 30, size: "max" }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(text, text, text, text, (head, old, now, tail) => {
      const [before, after] = [head + old + tail, head + now + tail];
      expect(sizeOfDiff(before, after)).toEqual(shortestSize(before, after));
      expect(count(before, after)).toEqual(shortestSize(before, after));
    }),
    { numRuns: Number(process.env.DIFF_RUNS ?? 500) },
  );
});

const random = randomFrom(1);
const lines = numbered(20_000);
const bits = fewDistinct(20_000, 2, random);
const config = lines.map((line, at) => (at % 3 === 0 ? "}\n" : line));
const moved = (all) => [...all.slice(3000, 15_000), ...all.slice(0, 3000), ...all.slice(15_000)];

test.each([
  ["reversed", lines, lines.toReversed(), 19_999],
  ["shuffled", lines, shuffled(lines, random), 19_800],
  ["every tenth edited", lines, everyTenthEdited(lines), 2000],
  ["two distinct lines, shuffled", bits, shuffled(bits, random), 4100],
  ["two distinct lines, every fifth dropped", bits, bits.filter((_, at) => at % 5), 4100],
  ["two distinct lines, a block moved", bits, moved(bits), 3000],
  ["repeated lines, a block moved", config, moved(config), 3000],
  ["one unique line moved far", ["x\n", ...bits], [...shuffled(bits, random), "x\n"], 4100],
  ["nearly all dropped", bits, ["kind 1\n", "kind 0\n", "new\n"], 19_998],
])("a large diff is right and short: %s", (_, before, after, mostRemoved) => {
  expect(sizeOfDiff(before.join(""), after.join("")).removed).toBeLessThanOrEqual(mostRemoved);
});

test("counts that would be costly are left out, and never guessed", () => {
  const [text, reversed] = [
    lines.slice(0, 2000).join(""),
    lines.slice(0, 2000).toReversed().join(""),
  ];
  const counter = new LineCounter();

  expect(count(bits.join(""), bits.toReversed().join(""))).toBeUndefined();
  expect([1, 2].map(() => count(text, reversed, counter)?.added)).toEqual([1999, undefined]);
  expect(count(text, `${text}one more\n`, counter)).toEqual({ added: 1, removed: 0 });
  expect(count("a\nb\n", "a\r\nB\r\n")).toEqual({ added: 1, removed: 1 });
});
