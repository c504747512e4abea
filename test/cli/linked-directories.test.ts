import { describe, expect, test } from "vitest";
import { machine } from "../support/machine.js";

const FILES = { ".app/rc": "1\n", ".app/deep/more": "2\n" };
const MANIFEST = "files:\n  ~/.app: { link_dir: true }\n";

async function linkedWhole() {
  const laptop = await machine(FILES);
  await laptop.ok("track --method symlink --link-dir ~/.app");
  return laptop;
}

test("a directory is linked whole, its files have history, and undo makes it real again", async () => {
  const laptop = await linkedWhole();
  expect(laptop.link(".app")).toBe(laptop.repo.path(".app"));
  expect(await laptop.states()).toEqual({});

  laptop.write(".app/rc", "edit\n");
  expect(await laptop.states()).toEqual({ "~/.app/rc": "modified" });
  expect((await laptop.ok("show ~/.app/rc --at 1")).stdout).toBe("1\n");
  laptop.write(".app/rc", "1\n");
  await laptop.ok("undo");
  expect([laptop.link(".app"), laptop.read(".app/deep/more"), laptop.repo.exists(".app")]).toEqual([
    null,
    "2\n",
    false,
  ]);
});

test("a real directory gives way to the link only if it holds nothing of its own", async () => {
  const laptop = await machine({ ...FILES, ".app/own": "mine" });
  const repo = await laptop.addRepo("dots", { ...FILES, "dot.yaml": MANIFEST });
  expect(await laptop.states()).toMatchObject({ "~/.app": "conflict" });
  expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
  const before = laptop.tree();

  await laptop.ok("apply --force");
  expect(laptop.link(".app")).toBe(repo.path(".app"));
  expect(await laptop.states()).toEqual({});
  await laptop.ok("undo");
  expect(laptop.tree()).toEqual(before);

  laptop.remove(".app/own");
  await laptop.ok("apply");
  expect(laptop.link(".app")).toBe(repo.path(".app"));
});

test("when the manifest no longer links it whole, apply makes real files", async () => {
  const laptop = await linkedWhole();
  laptop.repo.write("dot.yaml", "method: copy\n");
  expect(await laptop.states()).toEqual({
    "~/.app/rc": "unlinked",
    "~/.app/deep/more": "unlinked",
  });
  await laptop.ok("apply");
  expect(laptop.folder(".app").tree()).toEqual(laptop.repo.folder(".app").tree());
  expect([laptop.link(".app"), await laptop.states()]).toEqual([null, {}]);
});

test("untrack takes it whole, and leaves a real directory", async () => {
  const laptop = await linkedWhole();
  expect(await laptop.json("untrack ~/.app/rc")).toMatchObject({
    error: { code: "linked-directory" },
  });
  const before = laptop.tree();

  await laptop.ok("untrack ~/.app");
  expect([laptop.link(".app"), laptop.read(".app/deep/more"), laptop.repo.exists(".app")]).toEqual([
    null,
    "2\n",
    false,
  ]);
  expect(await laptop.states()).toEqual({});
  await laptop.ok("undo");
  expect(laptop.tree()).toEqual(before);
});

test("a host whose link dangles after another host let go gets real files back", async () => {
  const laptop = await linkedWhole();
  laptop.repo.remove(".app");
  laptop.repo.write("dot.yaml", "untracked: [~/.app]\n");
  await laptop.ok("apply");
  expect([laptop.link(".app"), laptop.read(".app/rc"), laptop.read(".app/deep/more")]).toEqual([
    null,
    "1\n",
    "2\n",
  ]);
  expect(await laptop.states()).toEqual({});
});

test("dropped from the repo, the link is the one leftover", async () => {
  const laptop = await linkedWhole();
  laptop.repo.remove(".app");
  laptop.repo.write("dot.yaml", "# nothing\n");
  expect(await laptop.states()).toEqual({ "~/.app": "leftover" });
  await laptop.ok("clean");
  expect(laptop.exists(".app")).toBe(false);
});

test("mv renames it", async () => {
  const laptop = await linkedWhole();
  await laptop.ok("mv ~/.app ~/.config/app");
  expect(laptop.link(".config/app")).toBe(laptop.repo.path(".config/app"));
  expect([laptop.read(".config/app/rc"), laptop.exists(".app"), await laptop.states()]).toEqual([
    "1\n",
    false,
    {},
  ]);
});

describe.each(["copy", "symlink", "hardlink"])(
  "below a link that the user made into a %s repo",
  (method) => {
    async function folded() {
      const laptop = await machine();
      const repo = await laptop.addRepo("dots", FILES, `--method ${method}`);
      laptop.symlink(".app", "dots/.app");
      return { laptop, repo };
    }

    test("apply and clean see one file, and leave the source alone", async () => {
      const { laptop, repo } = await folded();
      const before = repo.tree();
      expect(await laptop.json("apply --force")).toMatchObject({ changes: [] });
      repo.write("dot.yaml", "files:\n  ~/.app/rc: { when: 'false' }\n");
      await laptop.ok("clean --force --orphans");
      expect(repo.tree(/\.git$|dot.yaml/)).toEqual(before);
    });

    test("untrack leaves a real file, and the others still linked", async () => {
      const { laptop, repo } = await folded();
      await laptop.ok("untrack ~/.app/rc");
      expect([laptop.link(".app/rc"), laptop.read(".app/rc"), repo.exists(".app/rc")]).toEqual([
        null,
        "1\n",
        false,
      ]);
      expect([laptop.link(".app/deep"), laptop.read(".app/deep/more")]).toEqual([
        "../dots/.app/deep",
        "2\n",
      ]);
    });

    test("another repo's file is not written into the first", async () => {
      const { laptop, repo } = await folded();
      await laptop.addRepo("work", { ".app/deep/work": "3\n" });
      await laptop.ok("apply ~/.app/deep/work");
      expect([
        laptop.read(".app/deep/work"),
        laptop.read(".app/deep/more"),
        repo.exists(".app/deep/work"),
      ]).toEqual(["3\n", "2\n", false]);
    });
  },
);

test("the files behind a link that apply made have a first version", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ...FILES, ".app/alias": { link: "rc" }, "dot.yaml": MANIFEST });
  await laptop.ok("apply");
  laptop.write(".app/rc", "edit\n");
  expect(await laptop.states()).toEqual({ "~/.app/rc": "modified" });
  expect((await laptop.ok("show ~/.app/rc --at 1")).stdout).toBe("1\n");
});

test("one apply unfolds a linked directory and links a part of it into another repo", async () => {
  const laptop = await machine();
  const shadowed = { ".app/deep/deeper/most": "3\n" };
  const base = await laptop.addRepo("base", { ...FILES, ...shadowed, "dot.yaml": MANIFEST });
  await laptop.ok("apply");
  base.write("dot.yaml", "method: symlink\n");
  base.commit();
  const work = await laptop.addRepo("work", {
    ".app/deep/more": "work\n",
    ".app/deep/deeper/most": "work\n",
    "dot.yaml": "files:\n  ~/.app/deep: { link_dir: true }\n",
  });
  const sources = base.folder(".app").tree();

  await laptop.ok("apply");
  expect(laptop.link(".app/deep")).toBe(work.path(".app/deep"));
  expect([await laptop.states(), base.folder(".app").tree()]).toEqual([{}, sources]);
  await laptop.ok("undo");
  expect([laptop.link(".app"), base.folder(".app").tree()]).toEqual([base.path(".app"), sources]);
});

const LINKED = "files: { ~/.c: { link_dir: true } }";

test("a directory that cannot become a link because of dot's own files is no conflict", async () => {
  const laptop = await machine();
  const first = await laptop.addRepo("first", { ".c/a": "a", ".c/b": "b" });
  const second = await laptop.addRepo("second", { ".c/other": "other", ".rc": "" });
  await laptop.ok("apply");
  first.write("dot.yaml", LINKED);
  expect(await laptop.states()).toMatchObject({ "~/.c": "error", "~/.c/other": "error" });

  second.remove(".c");
  expect(await laptop.states()).toMatchObject({ "~/.c": "error", "~/.c/other": "leftover" });
  await laptop.ok("clean");
  await laptop.ok("apply");
  expect([laptop.link("~/.c"), await laptop.states()]).toEqual([first.path(".c"), {}]);
});

test("what was committed behind a link that still leads to a former repo is no edit", async () => {
  const laptop = await machine();
  const first = await laptop.addRepo("first", { "dot.yaml": LINKED, ".c/a": "1" });
  await laptop.ok("apply");
  await laptop.addRepo("second", { "dot.yaml": LINKED, ".c/a": "2" });
  first.write(".c/a", "3");
  first.commit();
  expect(await laptop.states()).toEqual({ "~/.c": "outdated", "~/.c/a": "outdated" });
  await laptop.ok("apply");
  expect([laptop.read("~/.c/a"), first.read(".c/a"), await laptop.states()]).toEqual([
    "2",
    "3",
    {},
  ]);
});
