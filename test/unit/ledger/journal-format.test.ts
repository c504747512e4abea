import { expect, test } from "vitest";
import { fromStoredChange, toStoredChange } from "../../../src/ledger/journal-format.js";
import { relocation, replacement } from "../../../src/model/plan.js";

const content = { kind: "file", hash: "00000000000000aa", size: 3, mode: 0o644 };
const base = { ...content, repo: "main", source: "~/dots/.rc", method: "copy", secret: false };
const [before, after] = [{ kind: "absent" }, { ...content, data: 1 }];

const change = {
  path: "~/.rc",
  action: "create",
  effects: [replacement("~/.rc", before, after), relocation("~/old", "~/new")],
  records: [
    { table: "entries", key: "~/.rc", before: null, after: { ...base, hasNewerVersion: true } },
  ],
};

const FORMAT_1 = {
  effects: [
    { path: "~/.rc", before, after },
    { path: "~/old", to: "~/new" },
  ],
  records: [{ table: "entries", key: "~/.rc", before: null, after: { ...base, strayed: true } }],
};

test("a change is stored with the field names of format 1", () => {
  expect(JSON.parse(JSON.stringify(toStoredChange(change)))).toEqual(FORMAT_1);
});

test("a change of format 1 is read with its effects tagged", () => {
  expect(fromStoredChange("~/.rc", "create", FORMAT_1)).toEqual(change);
});
