import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const appending = (line) => ({ env: { EDITOR: `echo '${line}' >>` } });

test.each(["copy", "symlink", "hardlink"])(
  "an edit of a %s is applied, and one undo reverses it",
  async (method) => {
    const laptop = await machine({ "~/.my rc": "one\n" });
    await laptop.ok(["track", "~/.my rc", "--method", method]);
    await laptop.ok(["edit", "~/.my rc", "--dry-run"], appending("never"));
    await laptop.ok(["edit", "~/.my rc"], appending("two"));
    expect([laptop.read("~/.my rc"), laptop.repo.read(".my rc")]).toEqual([
      "one\ntwo\n",
      "one\ntwo\n",
    ]);
    expect(await laptop.states()).toEqual({});

    await laptop.ok("undo");
    expect([laptop.read("~/.my rc"), laptop.repo.read(".my rc")]).toEqual(["one\n", "one\n"]);
    expect(await laptop.states()).toEqual({});
  },
);

test("a template is opened as it is written, also when it is broken", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", {
    "dot.yaml": "files: { ~/.rc: { template: true } }",
    ".rc": "{{@@ oops\n",
  });
  await laptop.ok("edit ~/.rc", { env: { EDITOR: "echo '{{@@ host @@}}' >" } });
  expect(laptop.read("~/.rc")).toBe("laptop\n");
});

test("an encrypted file is edited as plain text, of which no copy stays", async () => {
  const laptop = await machine({ "~/.netrc": "password one\n" });
  laptop.env.TMPDIR = laptop.outside.folder("tmp").fill({}).root;
  await laptop.ok("track --encrypt ~/.netrc");
  await laptop.ok("edit ~/.netrc", appending("password two"));

  expect(laptop.read("~/.netrc")).toBe("password one\npassword two\n");
  expect(laptop.repo.read(".netrc")).not.toContain("password");
  expect(readdirSync(laptop.env.TMPDIR)).toEqual([]);
  expect(await laptop.states()).toEqual({});
});

test("editing a fragment, or the file that is joined from it, keeps both in step", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", {
    "dot.yaml": 'files: { ~/.all: { concat: "~/.part-*" } }',
    ".part-1": "a\n",
    ".part-2": "b\n",
  });
  await laptop.ok("apply");
  await laptop.ok("edit ~/.part-1", appending("first"));
  await laptop.ok("edit ~/.all", appending("last"));

  expect([laptop.read("~/.all"), laptop.read("~/.part-2")]).toEqual([
    "a\nfirst\nb\nlast\n",
    "b\nlast\n",
  ]);
  expect(await laptop.states()).toEqual({});
});

test("the manifest is applied after an edit, and can be opened when it is broken", async () => {
  const laptop = await machine({ "~/.rc": "one\n" });
  await laptop.ok("track ~/.rc");
  expect(await laptop.dot("edit", appending("tempalte: 1"))).toMatchObject({ exit: 2 });
  await laptop.ok("edit", { env: { EDITOR: `echo 'files: { ~/.rc: { mode: "0600" } }' >` } });
  expect(laptop.mode("~/.rc")).toBe(0o600);
});

test("a local edit is never overwritten, and a failing editor applies nothing", async () => {
  const laptop = await machine({ "~/.a": "a\n", "~/.b": "b\n" });
  await laptop.ok("track ~/.a ~/.b");
  laptop.write("~/.a", "local\n");
  expect(await laptop.dot("edit ~/.a", appending("more"))).toMatchObject({ exit: 1 });
  expect(laptop.read("~/.a")).toBe("local\n");

  laptop.write("~/editor", 'echo more >>"$1"; exit 3');
  expect(await laptop.dot("edit ~/.b", { env: { EDITOR: "sh ~/editor" } })).toMatchObject({
    exit: 2,
  });
  expect(laptop.read("~/.b")).toBe("b\n");
  await laptop.ok("undo");
  expect(laptop.repo.read(".b")).toBe("b\n");

  expect((await laptop.json("edit ~/.b")).error.code).toBe("no-editor");
  expect((await laptop.json("edit ~/editor")).error.code).toBe("not-managed");
});
