import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

test("undo gives back the edit that apply --force took", async () => {
  const laptop = await machine({ "~/.rc": "1" });
  await laptop.ok("track ~/.rc");
  laptop.write("~/.rc", "edit");
  await laptop.ok("apply --force");

  await laptop.ok("undo");
  expect(laptop.read("~/.rc")).toBe("edit");
  expect(await laptop.states()).toEqual({ "~/.rc": "modified" });
});

test.each(["copy", "symlink", "hardlink"])(
  "undoing track --method %s leaves the original, unmanaged",
  async (method) => {
    const laptop = await machine({ "~/.app/rc": { content: "1", mode: 0o600 } });
    const before = laptop.tree(/^\.local$/);
    await laptop.ok(`track --method ${method} ~/.app`);

    await laptop.ok("undo");
    expect(laptop.tree(/^\.local$/)).toEqual(before);
    expect(laptop.lstat("~/.app/rc").nlink).toBe(1);
    expect(laptop.repo.exists(".app")).toBe(false);
    expect(await laptop.json("list")).toEqual({ entries: [] });
  },
);

test("repeated undo walks back, and undoing an undo redoes", async () => {
  const laptop = await machine({ "~/.rc": "1" });
  await laptop.ok("track ~/.rc");
  for (const edit of ["2", "3"]) {
    laptop.write("~/.rc", edit);
    await laptop.ok("save");
  }
  await laptop.ok("undo");
  const { operation } = await laptop.json("undo");
  expect(laptop.repo.read(".rc")).toBe("1");

  await laptop.ok(`undo ${operation}`);
  expect(laptop.repo.read(".rc")).toBe("2");
  const { operations } = await laptop.json("log");
  expect(operations.slice(0, 6).map(({ command, undone }) => [command, undone])).toEqual([
    ["undo", false],
    ["undo", true],
    ["undo", false],
    ["save", true],
    ["save", false],
    ["track", false],
  ]);
  expect(operations[3]).toMatchObject({
    changes: [{ path: "~/.rc" }],
    at: expect.stringMatching(/Z$/),
  });
  await laptop.ok("undo");
  expect(laptop.repo.read(".rc")).toBe("1");
});

test("undo does not overwrite a later edit without --force, and keeps it even then", async () => {
  const laptop = await machine({ "~/.rc": "mine" });
  await laptop.addRepo("dots", { ".rc": "theirs", ".other": "o" });
  await laptop.ok("apply --force");
  laptop.write("~/.rc", "later");

  expect(await laptop.json("undo")).toMatchObject({ changes: [], skipped: [{ path: "~/.rc" }] });
  expect([laptop.read("~/.rc"), laptop.exists("~/.other")]).toEqual(["later", true]);
  const { operation } = await laptop.json("undo --force");
  expect([laptop.read("~/.rc"), laptop.exists("~/.other")]).toEqual(["mine", false]);
  await laptop.ok(`undo ${operation}`);
  expect(laptop.read("~/.rc")).toBe("later");
});

test("undoing repo add makes no leftovers of the files that it had found", async () => {
  const laptop = await machine({ "~/.rc": "1" });
  await laptop.addRepo("dots", { ".rc": "1" });
  await laptop.ok("drift");
  await laptop.ok("undo");
  await laptop.ok("clean --force");
  expect(laptop.read("~/.rc")).toBe("1");
  expect(await laptop.json("repo list")).toEqual({ repos: [] });
});

test("an unknown id is an error", async () => {
  const laptop = await machine();
  expect(await laptop.json("undo 99")).toMatchObject({ error: { code: "no-such-operation" } });
});
