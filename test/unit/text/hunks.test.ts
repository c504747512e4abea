import fc from "fast-check";
import { expect, test } from "vitest";
import { Hunks } from "../../../src/text/hunks.js";
import { LineTracer } from "../../../src/text/line-tracer.js";

const lines = fc.array(fc.constantFrom("a", "b", "ab", "", "# c", "é"), { maxLength: 12 });
const smallest = (hunks, hunk) => {
  const parts = hunks.split(hunk);
  return parts.length > 1 ? parts.flatMap((part) => smallest(hunks, part)) : parts;
};

test("no hunk gives the first text, and all of them, however split, the second", () => {
  const form = fc.tuple(
    fc.constantFrom("\n", "\r\n"),
    fc.constantFrom("utf8", "latin1"),
    fc.boolean(),
  );
  fc.assert(
    fc.property(lines, lines, form, (old, now, [end, encoding, isEnded]) => {
      const [before, after] = [old, now].map((it) =>
        Buffer.from(["0", ...it, "z"].join(end) + (isEnded ? end : ""), encoding),
      );
      const hunks = new Hunks(before, after);
      const parts = hunks.all.flatMap((hunk) => smallest(hunks, hunk));
      expect([hunks.apply([]), hunks.apply(hunks.all), hunks.apply(parts)]).toEqual([
        before,
        after,
        after,
      ]);
      expect(
        parts.filter(({ from, to, newFrom, newTo }) => to - from > 1 || newTo - newFrom > 1),
      ).toEqual([]);
    }),
  );
});

test("a line is never joined to a last line that had no line end", () => {
  const hunks = new Hunks(Buffer.from("a"), Buffer.from("a\nb\n"));
  const [, added] = hunks.split(hunks.all[0]);
  expect(String(hunks.apply([added]))).toBe("a\nb\n");
});

test("each line is traced to the version that brought it", () => {
  const edit = fc.tuple(fc.nat(30), fc.nat(3), fc.nat(3));
  fc.assert(
    fc.property(fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 1 }), (steps) => {
      let count = 0;
      const text = [];
      const versions = steps.map((edits, version) => {
        for (const [at, removed, added] of edits) {
          text.splice(
            at,
            removed,
            ...Array.from(
              { length: added },
              () => `${version} ${"x".repeat(count++ % 7)}${count}\n`,
            ),
          );
        }
        return Buffer.from(text.join(""));
      });
      const tracer = new LineTracer(versions.at(-1));
      const origins = text.map(() => 0);
      for (let version = versions.length - 1; version > 0; version--) {
        for (const index of tracer.stepBack(versions[version - 1])) origins[index] = version;
      }
      expect(origins).toEqual(text.map((line) => Number.parseInt(line, 10)));
    }),
  );
});
