import { describe, expect, test } from "vitest";
import { machine } from "../../support/machine.js";

const FILES = { ".config/app/a": "a\n", ".config/app/b": "b\n", ".config/other/c": "c\n" };

/** A home whose files two clean runs of drift have found clean. */
async function cleanHome(method) {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", FILES, `--trust --method ${method}`);
  await laptop.ok("apply");
  await laptop.ok("drift");
  expect((await laptop.ok("drift")).stdout).toBe("No drift in 3 files.\n");
  return { laptop, repo };
}

describe.each(["copy", "symlink", "hardlink"])("after clean runs with %s, drift", (method) => {
  test("sees an edit, a manifest's new mode and a dropped directory", async () => {
    const { laptop, repo } = await cleanHome(method);
    repo.write("dot.yaml", 'files: { ~/.config/app/b: { mode: "0600" } }\n');
    expect(await laptop.states()).toEqual({ "~/.config/app/b": "mode" });
    repo.remove("dot.yaml");
    laptop.write("~/.config/app/a", "A\n");
    expect((await laptop.dot("drift")).stdout).toContain("1 of 3 files drifted.");
    repo.remove(".config/other");
    expect(await laptop.states()).toEqual({
      "~/.config/app/a": "modified",
      "~/.config/other/c": "leftover",
    });
  });

  test("sees that another repo now wants a file where their directory is", async () => {
    const { laptop } = await cleanHome(method);
    await laptop.addRepo("work", { ".config/other": "a file\n" });
    expect(await laptop.states()).toMatchObject({ "~/.config/other/c": "error" });
  });
});

test("an edited file is classified every time, and so is a neighbour that moves", async () => {
  const { laptop } = await cleanHome("copy");
  for (const content of ["one\n", "two\n"]) {
    laptop.write("~/.config/app/a", content);
    expect(await laptop.states()).toEqual({ "~/.config/app/a": "modified" });
  }
  expect((await laptop.ok("show ~/.config/app/a --at 3")).stdout).toBe("two\n");
  laptop.write("~/.config/app/a", "a\n");
  expect(await laptop.states()).toEqual({});
  laptop.remove("~/.config/app/b");
  expect(await laptop.states()).toEqual({ "~/.config/app/b": "missing" });
});

test("a new file in a directory that held only clean files is an orphan", async () => {
  const { laptop, repo } = await cleanHome("copy");
  repo.write("dot.yaml", "files: { ~/.config: { whole: true } }\n");
  await laptop.ok("drift");
  laptop.write("~/.config/app/stray", "");
  expect(await laptop.states()).toEqual({ "~/.config/app/stray": "orphan" });
});

test("a source that is added, dropped or edited is seen, also by the footer", async () => {
  const { laptop, repo } = await cleanHome("copy");
  const uncommitted = async () => (await laptop.json("drift")).repos[0].uncommitted;
  await laptop.ok("drift");
  repo.write(".config/app/a", "A\n");
  expect(await uncommitted()).toBe(1);
  repo.write(".config/other/new", "");
  expect(await uncommitted()).toBe(2);
  repo.remove(".config/app/b");
  expect(await laptop.states()).toEqual({
    "~/.config/app/a": "outdated",
    "~/.config/app/b": "leftover",
    "~/.config/other/new": "new",
  });
});

test("a base that another command forgot is recorded again, so an edit keeps its direction", async () => {
  const { laptop, repo } = await cleanHome("copy");
  repo.write("dot.yaml", "ignore: [other]\n");
  await laptop.ok("list");
  repo.remove("dot.yaml");
  await laptop.ok("drift");
  laptop.write("~/.config/other/c", "edited\n");
  expect(await laptop.states()).toEqual({ "~/.config/other/c": "modified" });
});

test("an unchanged link that now leads elsewhere is seen", async () => {
  const laptop = await machine({ "~/way": { link: "dots" }, "~/.rc": { link: "way/.rc" } });
  await laptop.addRepo("dots", { ".rc": "mine\n" }, "--method symlink");
  await laptop.ok("drift");
  await laptop.ok("drift");
  laptop.remove("~/way");
  laptop.write("~/way/.rc", "other\n");
  expect(Object.keys(await laptop.states())).toEqual(["~/.rc"]);
});
