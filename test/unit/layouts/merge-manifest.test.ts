import { expect, test } from "vitest";
import { mergeManifests } from "../../../src/layouts/mirror/merge-manifest.js";

const merge = (base: string, ours: string, theirs: string, prefer?: "ours" | "theirs") =>
  mergeManifests(Buffer.from(base), Buffer.from(ours), Buffer.from(theirs), prefer)?.toString();

test("two hosts that each add a key both keep it, with its comment", () => {
  expect(
    merge(
      "# mine\n",
      "# mine\nfiles:\n  ~/a: { mode: 600 } # a\n",
      "# mine\nfiles:\n  ~/b: {} # b\n",
    ),
  ).toBe("# mine\nfiles:\n  ~/a: { mode: 600 } # a\n  ~/b: {} # b\n");
});

test("settings of one key and items of one list are merged", () => {
  expect(
    merge(
      "ignore: [ a, b ]\nfiles:\n  ~/a: { whole: true }\n",
      "ignore: [ a, b, c ]\nfiles:\n  ~/a: { whole: true, template: true }\n",
      "ignore: [ b ]\nfiles:\n  ~/a: { whole: true, method: symlink }\n",
    ),
  ).toBe("ignore: [ b, c ]\nfiles:\n  ~/a: { whole: true, template: true, method: symlink }\n");
});

test("a value that both changed is a conflict, unless a side is preferred", () => {
  const sides = ["vars: { a: 1 }\n", "vars: { a: 2, b: 1 }\n", "vars: { a: 3 }\n"] as const;

  expect(merge(...sides)).toBeUndefined();
  expect(merge(...sides, "theirs")).toBe("vars: { a: 3, b: 1 }\n");
});

test("a merge that would not be a valid manifest is a conflict", () => {
  const [ours, theirs] = ["files: { a: { template: true } }", "files: { a: { link: b } }"];

  expect(merge("", ours, theirs)).toBeUndefined();
});
