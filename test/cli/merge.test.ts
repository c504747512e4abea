import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const BASE = "one\ntwo\nthree\nfour\nfive\n";

/** A machine where `~/.rc` was `base`, and is now `local` here and `remote` in the repo. */
async function conflicted(local, remote, base = BASE, flags = "") {
  const laptop = await machine({ "~/.rc": base });
  laptop.env.TMPDIR = laptop.outside.folder("tmp").fill({}).root;
  await laptop.ok(`track ~/.rc ${flags}`);
  laptop.replace("~/.rc", local);
  laptop.repo.replace(".rc", remote);
  return laptop;
}

test("edits to different lines merge without an editor, and undo takes it back", async () => {
  const [local, remote] = [BASE.replace("one", "ONE"), BASE.replace("five", "FIVE")];
  const laptop = await conflicted(local, remote);
  const before = laptop.tree();
  expect((await laptop.json("merge ~/.rc --dry-run")).changes).toEqual([
    { path: "~/.rc", action: "merge" },
  ]);
  expect(laptop.tree()).toEqual(before);

  await laptop.ok("merge ~/.rc", { env: { EDITOR: "false" } });
  expect(laptop.read("~/.rc")).toBe("ONE\ntwo\nthree\nfour\nFIVE\n");
  expect(laptop.repo.read(".rc")).toBe(laptop.read("~/.rc"));
  expect(await laptop.states()).toEqual({});

  await laptop.ok("undo");
  expect(laptop.tree()).toEqual(before);
  expect(await laptop.states()).toEqual({ "~/.rc": "conflict" });
});

test.each([
  ["Latin-1 and CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1")],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
])("a merge keeps %s, and a missing final newline", async (_, encode) => {
  const sides = ["É\nb\nc\nd", "é\nb\nc\nD", "é\nb\nc\nd"].map(encode);
  const laptop = await conflicted(...sides);
  await laptop.ok("merge");
  expect(laptop.bytes("~/.rc")).toEqual(encode("É\nb\nc\nD"));
});

test.each(["symlink", "hardlink"])("a merge of a replaced %s links it again", async (method) => {
  const laptop = await conflicted(`zero\n${BASE}`, `${BASE}six\n`, BASE, `--method ${method}`);
  await laptop.ok("merge ~/.rc");
  expect(laptop.read("~/.rc")).toBe(`zero\n${BASE}six\n`);
  expect(await laptop.states()).toEqual({});
});

test("overlapping lines go to the editor, in a copy", async () => {
  const laptop = await conflicted(BASE.replace("two", "mine"), BASE.replace("two", "theirs"));
  laptop.write("~/editor", `cp "$1" ~/marked; cp ~/.rc ~/live; grep -v '^[<=>]' ~/marked >"$1"`);
  await laptop.ok("merge ~/.rc", { env: { EDITOR: "sh ~/editor" } });

  expect(laptop.read("~/marked")).toContain("<<<<<<< this machine\nmine\n=======\ntheirs\n>>>>>>>");
  expect(laptop.read("~/live")).toBe(BASE.replace("two", "mine"));
  expect(laptop.repo.read(".rc")).toBe(BASE.replace("two", "mine\ntheirs"));
  expect(readdirSync(laptop.env.TMPDIR)).toEqual([]);
});

test("a merge tool gets git's four files", async () => {
  const laptop = await conflicted("local\n", "repo\n", "base\n");
  await laptop.ok("merge", { env: { MERGETOOL: 'cat "$LOCAL" "$BASE" "$REMOTE" >"$MERGED"' } });
  expect(laptop.read("~/.rc")).toBe("local\nbase\nrepo\n");
});

test("no marker reaches the file: not without an editor, when it fails, or when it leaves some", async () => {
  const laptop = await conflicted("local\n", "repo\n");
  const before = laptop.tree();
  for (const env of [{}, { EDITOR: "false" }, { EDITOR: "true" }]) {
    expect(await laptop.dot("merge ~/.rc", { env })).toMatchObject({ exit: 1 });
  }
  expect(readdirSync(laptop.env.TMPDIR)).toEqual([]);

  const { exit, stderr } = await laptop.dot("merge ~/.rc", {
    env: { EDITOR: "echo half done >>" },
  });
  expect(exit).toBe(1);
  expect(laptop.read(/kept in (.*)/.exec(stderr)[1])).toContain("half done");
  expect(laptop.tree()).toEqual(before);
});

test("a file that changes while the editor is open is left alone", async () => {
  const laptop = await conflicted("local\n", "repo\n");
  const env = { MERGETOOL: 'echo merged >"$MERGED"; echo later >~/.rc' };
  expect(await laptop.dot("merge ~/.rc", { env })).toMatchObject({ exit: 1 });
  expect([laptop.read("~/.rc"), laptop.repo.read(".rc")]).toEqual(["later\n", "repo\n"]);
});

test("without a base every difference is shown, and binary files are refused", async () => {
  const laptop = await machine({ "~/.rc": "same\nmine\n", "~/.bin": "\0a" });
  await laptop.addRepo("dotfiles", { ".rc": "theirs\nsame\n", ".bin": "\0b" });
  const MERGETOOL = `grep -v '^[<=>]' "$MERGED" >"$BASE"; cp "$BASE" "$MERGED"`;
  const { skipped } = await laptop.json("merge", { env: { MERGETOOL } });

  expect(laptop.read("~/.rc")).toBe("theirs\nsame\nmine\n");
  expect(skipped).toMatchObject([{ path: "~/.bin", reason: expect.stringContaining("binary") }]);
});

test("a merge goes into a template; an edit to a generated line stays local", async () => {
  const laptop = await machine();
  const template = "a\nb\nhost = {{@@ host @@}}\nc\nd\n";
  const repo = await laptop.addRepo("dotfiles", {
    "dot.yaml": "files: { ~/.rc: { template: true } }",
    ".rc": template,
  });
  await laptop.ok("apply");
  laptop.write("~/.rc", laptop.read("~/.rc").replace("a\n", "A\n"));
  repo.write(".rc", template.replace("d\n", "D\n"));
  await laptop.ok("merge ~/.rc");
  expect(repo.read(".rc")).toBe("A\nb\nhost = {{@@ host @@}}\nc\nD\n");

  laptop.write("~/.rc", laptop.read("~/.rc").replace("laptop", "other"));
  repo.write(".rc", template.replace("a\n", "A\n"));
  expect(await laptop.dot("merge ~/.rc")).toMatchObject({ exit: 1 });
  expect(laptop.read("~/.rc")).toBe("A\nb\nhost = other\nc\nd\n");
  expect(await laptop.states()).toEqual({ "~/.rc": "modified" });
});
