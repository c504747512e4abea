import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

async function deployed(files, flags = "") {
  const laptop = await machine({ "~/.mine/own": "0" });
  const repo = await laptop.addRepo("dots", { ".stays": "s", ...files }, flags);
  await laptop.ok("apply");
  return { laptop, repo };
}

test.each(["copy", "symlink", "hardlink"])(
  "clean deletes a leftover %s, and the directories that dot made",
  async (method) => {
    const { laptop, repo } = await deployed(
      { ".made/deep/rc": "1", ".mine/rc": "2" },
      `--method ${method}`,
    );
    repo.remove(".made");
    repo.remove(".mine");
    laptop.remove("~/.mine/own");
    expect(await laptop.states()).toEqual({
      "~/.made/deep/rc": "leftover",
      "~/.mine/rc": "leftover",
    });
    const before = laptop.tree();

    await laptop.ok("clean");
    expect([
      laptop.exists("~/.made"),
      laptop.exists("~/.mine/rc"),
      laptop.exists("~/.mine"),
    ]).toEqual([false, false, true]);
    expect(await laptop.states()).toEqual({});
    await laptop.ok("undo");
    expect(laptop.tree()).toEqual(before);
    expect(await laptop.states()).toEqual({
      "~/.made/deep/rc": "leftover",
      "~/.mine/rc": "leftover",
    });
  },
);

test("an empty directory that dot made is a leftover", async () => {
  const { laptop, repo } = await deployed({ ".made/rc": "1" });
  repo.remove(".made");
  laptop.remove("~/.made/rc");
  expect(await laptop.states()).toEqual({ "~/.made": "leftover" });
  await laptop.ok("clean");
  expect(laptop.exists("~/.made")).toBe(false);
});

test("an edited leftover needs --force, and can be restored", async () => {
  const { laptop, repo } = await deployed({ ".rc": "1" });
  repo.remove(".rc");
  laptop.write("~/.rc", "edited");

  expect(await laptop.dot("clean")).toMatchObject({ exit: 1 });
  await laptop.ok("clean --force");
  expect(laptop.exists("~/.rc")).toBe(false);
  await laptop.ok("restore ~/.rc");
  expect(laptop.read("~/.rc")).toBe("edited");
});

test("--keep forgets a leftover, and makes a real file of a dangling link", async () => {
  const { laptop, repo } = await deployed({ ".rc": "1" }, "--method symlink");
  repo.remove(".rc");
  await laptop.ok("clean --keep");
  expect([laptop.link("~/.rc"), laptop.read("~/.rc")]).toEqual([null, "1"]);
  expect(await laptop.states()).toEqual({});
});

test("orphans go only with --orphans, and what dot never managed stays", async () => {
  const { laptop, repo } = await deployed({
    ".app/rc": "1",
    "dot.yaml": "files:\n  ~/.app: { whole: true }\n",
  });
  laptop.write("~/.app/stray", "2");
  laptop.symlink("~/.into-repo", repo.path("gone"));
  laptop.symlink("~/.elsewhere", "/nowhere");
  expect(await laptop.states()).toEqual({ "~/.app/stray": "orphan", "~/.into-repo": "orphan" });

  expect(await laptop.json("clean")).toMatchObject({ changes: [] });
  await laptop.ok("clean --orphans");
  expect(
    ["~/.app/stray", "~/.into-repo", "~/.elsewhere", "~/.mine/own"].map((it) => laptop.exists(it)),
  ).toEqual([false, false, true, true]);
  expect((await laptop.ok("show ~/.app/stray")).stdout).toBe("2");
});
