import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeText } from "../../../src/text/merge.js";

const merged = (...sides) => mergeText(...sides.map((text) => Buffer.from(text)));

test("edits to different lines always merge, also to neighbours", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom("local", "repo", "none"), fc.boolean())),
      (edits) => {
        const textOf = (...sides) =>
          edits
            .map(([by, deletes], at) =>
              !sides.includes(by) ? `${at}\n` : deletes ? "" : `${by} ${at}\n`,
            )
            .join("");
        expect(merged(textOf(), textOf("local"), textOf("repo"))).toEqual({
          type: "clean",
          bytes: Buffer.from(textOf("local", "repo")),
        });
      },
    ),
  );
});

test("no new line of either side is lost, and none is glued to another", () => {
  const text = (own) =>
    fc
      .tuple(fc.array(fc.constantFrom("a", "b", "c", own)), fc.constantFrom("", "\n"))
      .map(([lines, end]) => lines.join("\n") + end);
  fc.assert(
    fc.property(text("d"), text("mine"), text("theirs"), (base, local, repo) => {
      const { bytes, marked } = merged(base, local, repo);
      const count = (all, line) =>
        String(all)
          .split("\n")
          .filter((each) => each === line).length;
      expect(count(bytes ?? marked, "mine")).toBe(count(local, "mine"));
      expect(count(bytes ?? marked, "theirs")).toBe(count(repo, "theirs"));
    }),
    { numRuns: 2000 },
  );
});

test("the same edit on both sides is taken once, and two insertions at one place overlap", () => {
  expect(String(merged("a\nb\nc\n", "A\nb\nc\n", "A\nb\nC\n").bytes)).toBe("A\nb\nC\n");
  expect(merged("a\n", "a\nmine\n", "a\ntheirs\n")).toMatchObject({ type: "overlap", overlaps: 1 });
});

test("a line that both sides drop from a run of equal lines is dropped once", () => {
  const { bytes } = merged("a\nb\nx\nx\nx\nc\nd\n", "A\nb\nx\nx\nc\nd\n", "a\nb\nx\nx\nc\nD\n");
  expect(String(bytes)).toBe("A\nb\nx\nx\nc\nD\n");
});

test("UTF-16 is merged by its lines, and keeps its mark and line ends", () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const sides = ["a\r\n\u0a0a\r\nc\r\n", "A\r\n\u0a0a\r\nc\r\n", "a\r\n\u0a0a\r\nC\r\n"];
  expect(mergeText(...sides.map(utf16)).bytes).toEqual(utf16("A\r\n\u0a0a\r\nC\r\n"));
});
