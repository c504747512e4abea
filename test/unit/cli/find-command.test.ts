import { expect, test } from "vitest";
import { findCommand } from "../../../bin/find-command.js";

const FILES = ["drift", "repo/index", "repo/add"];
const find = (line) => findCommand(line.split(" "), (file) => FILES.includes(file));

test.each([
  ["drift", "drift", "drift"],
  ["drift add", "drift", "drift"],
  ["drift -- --help", "drift", "drift"],
  ["repo --json", "repo", "repo/index"],
  ["repo add ~/dots", "repo:add", "repo/add"],
])("the fast path runs `dot %s` as %s", (line, id, file) => {
  expect(find(line)).toEqual({ id, file });
});

test.each(["drfit", "drift --help", "repo add -h", "--json drift", "../commands/drift"])(
  "the fast path leaves `dot %s` to oclif",
  (line) => {
    expect(find(line)).toBeUndefined();
  },
);
