import { expect, test } from "vitest";
import { classify } from "../../../src/model/state.js";

const ABSENT = { kind: "absent" };
const file = (hash, mode = 0o644) => ({ kind: "file", hash, size: 1, mode });
const link = (hash) => ({ kind: "symlink", hash, size: 1, text: hash });
const [a, b, c] = [file("a"), file("b"), file("c")];

test.each([
  ["ok", "all three agree", a, a, a],
  ["ok", "disk and repo agree, and there is no base yet", a, undefined, a],
  ["ok", "both sides made the same change", b, a, b],
  ["ok", "no repo wants a file that is gone", "absent", a, ABSENT],
  ["modified", "only the disk changed", a, a, b],
  ["outdated", "only the repo changed", b, a, a],
  ["conflict", "both sides changed", b, a, c],
  ["conflict", "a file was there before dot", a, undefined, b],
  ["conflict", "a directory stands in the file's place", a, a, { kind: "directory", mode: 0o755 }],
  ["conflict", "a socket stands in the file's place", a, a, { kind: "special" }],
  ["modified", "the file became a symlink whose text has the same hash", a, a, link("a")],
  ["new", "the file was never deployed", a, undefined, ABSENT],
  ["missing", "a deployed file is gone", a, a, ABSENT],
  ["mode", "only the permissions differ", a, a, file("a", 0o600)],
  ["modified", "content and permissions both changed", a, a, file("b", 0o600)],
  ["leftover", "no repo wants a deployed file", "absent", a, a],
  ["leftover", "no repo wants a deployed file that was edited", "absent", a, b],
  ["orphan", "no repo wants a file that was never deployed", "absent", undefined, a],
  ["error", "the repo cannot be read, although disk and base agree", "unknown", a, a],
  ["error", "the repo cannot be read, and the file is gone", "unknown", a, ABSENT],
])("%s: %s", (state, _, wanted, base, actual) => {
  expect(classify({ wanted, base, actual, rightKind: true })).toBe(state);
});

test("a copy in the place of a link is unlinked, unless its content differs too", () => {
  const stateOf = (actual) => classify({ wanted: a, base: a, actual, rightKind: false });
  expect([a, file("a", 0o600), b].map(stateOf)).toEqual(["unlinked", "unlinked", "modified"]);
});
