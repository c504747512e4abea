import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

test("an edit on each side is a conflict, and apply keeps the local one", async () => {
  const laptop = await machine({ "~/.vimrc": "set number\n" });
  await laptop.ok("track ~/.vimrc");
  laptop.write("~/.vimrc", "set nonumber\n");
  laptop.repo.write(".vimrc", "set list\n");

  expect(await laptop.states()).toEqual({ "~/.vimrc": "conflict" });
  const { exit, stdout } = await laptop.dot("apply");
  expect(exit).toBe(1);
  expect(stdout).toContain("-set list\n+set nonumber");
  expect(laptop.read("~/.vimrc")).toBe("set nonumber\n");
});

test("a file that was there before dot is untouched, and with --force is a version", async () => {
  const laptop = await machine({ "~/.bashrc": "mine\n" });
  await laptop.addRepo("dots", { ".bashrc": "theirs\n", ".profile": "p\n" });

  expect(await laptop.json("apply")).toMatchObject({
    changes: [{ path: "~/.profile", action: "create" }],
    skipped: [{ path: "~/.bashrc" }],
  });
  expect(laptop.read("~/.bashrc")).toBe("mine\n");
  await laptop.ok("apply --force");
  expect(laptop.read("~/.bashrc")).toBe("theirs\n");
  expect((await laptop.ok("show ~/.bashrc --at 1")).stdout).toBe("mine\n");
});

test("every overwritten version is kept", async () => {
  const laptop = await machine({ "~/.rc": "0" });
  await laptop.ok("track ~/.rc");
  for (const edit of ["1", "2"]) {
    laptop.write("~/.rc", edit);
    await laptop.ok("apply --force");
  }
  expect((await laptop.ok("show ~/.rc --at 2")).stdout).toBe("1");
  expect((await laptop.ok("show ~/.rc --at 4")).stdout).toBe("2");
});

test("any bytes and any name are deployed as they are", async () => {
  const files = {
    ".crlf": "a\r\nb\r\n",
    ".latin": Buffer.from([0xe9, 0x0a]),
    ".utf16": Buffer.from("\uFEFFhi", "utf16le"),
    ".binary": Buffer.from([0, 255, 1]),
    ".empty": "",
    "-dash": "no final newline",
    "a b/it's \"#*\n": "odd",
    dot_x: "{{ x }}",
    "x.tmpl": "{% y %}",
    ".app/README.md": "r",
    ".app/.gitignore": "*",
    ".relative": { link: ".crlf" },
    ".dangling": { link: "/nowhere" },
    ".to-directory": { link: ".app" },
  };
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", files);
  await laptop.ok("apply");

  expect(laptop.tree(/^(dots|\.local)$/)).toEqual(repo.tree());
  expect(await laptop.json("apply")).toEqual({ operation: null, changes: [], skipped: [] });
});

test("a directory in a file's place gives way only to --force, and undo brings it back", async () => {
  const laptop = await machine({
    "~/.rc/keep": "1",
    "~/.rc/deep/too": { content: "2", mode: 0o600 },
  });
  await laptop.addRepo("dots", { ".rc": "file" });
  const before = laptop.tree();

  expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
  await laptop.ok("apply --force");
  expect(laptop.read("~/.rc")).toBe("file");
  await laptop.ok("undo");
  expect(laptop.tree()).toEqual(before);
});

test("a file in a directory's place is never overwritten, and the rest goes on", async () => {
  const laptop = await machine({ "~/.app": "mine" });
  await laptop.addRepo("dots", { ".app/rc": "1", ".other": "2" });

  const { exit, stdout } = await laptop.dot("apply --force");
  expect(exit).toBe(1);
  expect(stdout).toContain("~/.app stands where a directory is needed");
  expect([laptop.read("~/.app"), laptop.read("~/.other")]).toEqual(["mine", "2"]);
});

test("a dry run prints the real plan and changes nothing, not even the ledger", async () => {
  const laptop = await machine({ "~/.b": "mine" });
  await laptop.addRepo("dots", { ".deep/down/a": "1", ".b": "2" });
  const before = laptop.tree(/\.git$/);

  const plan = await laptop.json("apply --force --dry-run");
  expect(laptop.tree(/\.git$/)).toEqual(before);
  expect(await laptop.json("apply --force")).toEqual({ ...plan, operation: expect.any(Number) });
});

test("--root writes below an empty directory and records nothing", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".a": "1" }, "--method symlink");
  const root = laptop.outside.folder("root");

  await laptop.ok(`apply --root ${root.root}`);
  expect(root.link(`.${laptop.home}/.a`)).toBeNull();
  expect(root.read(`.${laptop.home}/.a`)).toBe("1");
  expect(await laptop.states()).toEqual({ "~/.a": "new" });
  expect(await laptop.json(`apply --root ${root.root}`)).toMatchObject({
    error: { code: "not-empty" },
  });
});
