import fs from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const METHODS = ["copy", "symlink", "hardlink"];

async function layered(personal, work, flags = "") {
  const laptop = await machine();
  const repos = [
    await laptop.addRepo("personal", { ".p": "p", ...personal }, flags),
    await laptop.addRepo("work", { ".w": "w", ...work }, flags),
  ];
  await laptop.ok("apply");
  return [laptop, ...repos];
}

test("the later repo wins, why shows what it shadows, and save goes to the winner", async () => {
  const [laptop, personal, work] = await layered({ ".rc": "personal" }, { ".rc": "work" });
  expect(await laptop.json("why ~/.rc")).toMatchObject({
    repo: "work",
    source: "~/work/.rc",
    state: "ok",
    shadows: [{ repo: "personal", source: "~/personal/.rc" }],
  });
  laptop.write(".rc", "edit");
  await laptop.ok("save");
  expect([personal.read(".rc"), work.read(".rc")]).toEqual(["personal", "edit"]);
});

test("drift has the state of a repo that --repo names by its path", async () => {
  const [laptop, , work] = await layered({}, {});
  work.write(".w", "edit");
  const { repos } = await laptop.json("drift --repo ~/work");
  expect(repos).toMatchObject([{ name: "work", uncommitted: 1 }]);
});

test("untrack --repo leaves a directory that another repo tracks to that repo", async () => {
  const [laptop, personal, work] = await layered(
    { ".d/p": "p" },
    { ".d/w": "w", "dot.yaml": "files:\n  ~/.d: { whole: true }\n" },
  );
  const before = work.tree();
  await laptop.ok("untrack --repo personal ~/.d");
  expect(Object.keys(personal.tree())).not.toContain(".d/p");
  expect(work.tree()).toEqual(before);
});

test("--repo and $DOT_REPO filter the answer, not the inputs", async () => {
  const [laptop] = await layered({ ".rc": "personal" }, { ".rc": "work" });
  const paths = async (...args) => (await laptop.json(...args)).entries.map(({ path }) => path);
  expect(await paths("list --repo personal")).toEqual(["~/.p"]);
  expect(await paths("list", { env: { DOT_REPO: "work" } })).toEqual(["~/.rc", "~/.w"]);
  expect(await laptop.json("clean --repo personal")).toMatchObject({ changes: [] });
  expect(await laptop.json("list --repo wrok")).toMatchObject({ error: { code: "no-such-repo" } });
});

test.each(METHODS)("a %s that moves to another repo is no leftover", async (method) => {
  const [laptop, personal, work] = await layered({ ".rc": "1" }, {}, `--method ${method}`);
  personal.remove(".rc");
  work.write(".rc", "1");
  expect(await laptop.json("clean")).toMatchObject({ changes: [] });
  await laptop.ok("apply");
  expect([laptop.read(".rc"), await laptop.states()]).toEqual(["1", {}]);
});

test.each(METHODS)("a %s that the winning repo drops falls to the one below", async (method) => {
  const [laptop, , work] = await layered(
    { ".rc": "personal" },
    { ".rc": "work" },
    `--method ${method}`,
  );
  work.remove(".rc");
  expect(await laptop.states()).toEqual({ "~/.rc": "outdated" });
  await laptop.ok("apply");
  expect(laptop.read(".rc")).toBe("personal");
  expect((await laptop.ok("history ~/.rc")).stdout).not.toContain("deleted");
});

test("restore fills a link whose source has moved with what it last held", async () => {
  const [laptop, , work] = await layered(
    { ".rc": "personal" },
    { ".rc": "work" },
    "--method symlink",
  );
  work.remove(".rc");
  await laptop.ok("restore ~/.rc");
  expect([laptop.read(".rc"), await laptop.states()]).toEqual(["work", { "~/.rc": "modified" }]);
});

test.each(METHODS)("a %s fragment gets a version when its concat is saved", async (method) => {
  const manifest = 'files:\n  ~/.all: { concat: "~/.part-*" }\n';
  const [laptop, , work] = await layered(
    { "dot.yaml": manifest },
    { ".part-1": "one\n" },
    `--method ${method}`,
  );
  laptop.write(".all", "one\ntwo\n");
  await laptop.ok("save");
  work.remove("");
  laptop.remove(".part-1");
  await laptop.ok("restore ~/.part-1");
  expect(laptop.read(".part-1")).toBe("one\ntwo\n");
});

test("while the winning repo is away, the one below does not take its files", async () => {
  const [laptop, , work] = await layered({ ".rc": "personal" }, { ".rc": "work" });
  work.remove("");
  expect(await laptop.states()).toEqual({ "~/.rc": "error", "~/.w": "error" });
  await laptop.dot("apply --force");
  expect(laptop.read(".rc")).toBe("work");
});

test("concat joins the fragments of all repos by name, and is outdated only when one changes", async () => {
  const manifest =
    'files:\n  ~/.ssh/config: { concat: "~/.ssh/config-??-*", mode: "0600" }\n  ~/.log: { link: /dev/null }\n';
  const [laptop, personal, work] = await layered(
    { "dot.yaml": manifest, ".ssh/config-90-all": "last\n" },
    { ".ssh/config-10-work": "first\n" },
  );
  expect([laptop.read(".ssh/config"), laptop.mode(".ssh/config"), laptop.link(".log")]).toEqual([
    "first\nlast\n",
    0o600,
    "/dev/null",
  ]);
  personal.write(".p", "changed");
  expect(await laptop.states()).toEqual({ "~/.p": "outdated" });
  work.write(".ssh/config-10-work", "changed\n");
  expect(await laptop.states("~/.ssh/config")).toEqual({ "~/.ssh/config": "outdated" });
  work.remove("");
  expect(await laptop.states("~/.ssh/config")).toEqual({ "~/.ssh/config": "error" });
});

test("files in a submodule deploy like any other, and an empty one is an error", async () => {
  const laptop = await machine();
  const plugin = laptop.outside.folder("plugin").fill({ "plugin.vim": "1" });
  plugin.git("init", "--quiet");
  plugin.commit();
  const repo = await laptop.addRepo("dots", { ".vimrc": "v" });
  repo.git("submodule", "add", "--quiet", plugin.root, ".vim/pack");
  repo.commit();
  await laptop.ok("apply");
  expect(Object.keys(laptop.folder(".vim").tree(/^$/))).toEqual(["pack", "pack/plugin.vim"]);

  repo.git("submodule", "deinit", "--quiet", "--force", "--all");
  expect(await laptop.states()).toEqual({ "~/.vim/pack/plugin.vim": "error" });
});

test.each(METHODS)("repo move repairs every %s, and can be undone", async (method) => {
  const [laptop] = await layered({ ".deep/rc": "1" }, {}, `--method ${method}`);
  const before = laptop.tree();
  await laptop.ok("repo move personal ~/src/dots");
  expect([laptop.exists("personal"), laptop.read(".deep/rc"), await laptop.states()]).toEqual([
    false,
    "1",
    {},
  ]);
  expect((await laptop.json("undo")).changes).toContainEqual({
    path: "~/personal",
    action: "move",
  });
  expect(laptop.tree()).toEqual(before);
  expect(await laptop.states()).toEqual({});
});

test("repo move follows a repo that was moved by hand", async () => {
  const [laptop] = await layered({}, {}, "--method symlink");
  fs.renameSync(laptop.path("work"), laptop.path("office"));
  await laptop.ok("repo move work ~/office");
  expect([laptop.link(".w"), await laptop.states()]).toEqual([laptop.path("office/.w"), {}]);
});

test.each(METHODS)("repo remove makes a real file of a %s, and deletes nothing", async (method) => {
  const [laptop, , work] = await layered({}, {}, `--method ${method}`);
  expect((await laptop.ok("repo remove work")).stdout).toContain("directory stays where it is");
  expect([laptop.link(".w"), laptop.lstat(".w").nlink, laptop.read(".w"), work.read(".w")]).toEqual(
    [null, 1, "w", "w"],
  );
  expect(await laptop.states()).toEqual({});
  await laptop.ok("undo");
  expect((await laptop.json("list")).entries).toMatchObject([
    { path: "~/.p" },
    { path: "~/.w", state: "ok", method },
  ]);
});

test("repo remove rebuilds the links of a repo that is gone", async () => {
  const [laptop, , work] = await layered({}, {}, "--method symlink");
  work.remove("");
  await laptop.ok("repo remove work");
  expect([laptop.link(".w"), laptop.read(".w"), await laptop.states()]).toEqual([null, "w", {}]);
});

test("a repo can mirror any directory, and a path outside home goes under _root", async () => {
  const laptop = await machine();
  const etc = laptop.outside.folder("etc").fill({ hosts: "1" });
  await laptop.ok(`track ${etc.path("hosts")}`);
  expect(laptop.repo.read(`_root${etc.path("hosts")}`)).toBe("1");

  await laptop.addRepo("system", { motd: "hello" }, `--target ${etc.root}`);
  await laptop.ok("apply");
  expect(etc.read("motd")).toBe("hello");
});

test.runIf(process.getuid() === 0)(
  "owner and group survive an overwrite, a deletion and their undo",
  async () => {
    const laptop = await machine();
    const etc = laptop.outside.folder("etc").fill({ conf: { content: "mine", mode: 0o640 } });
    fs.chownSync(etc.path("conf"), 123, 456);
    const repo = await laptop.addRepo(
      "system",
      { conf: "theirs", motd: "m" },
      `--target ${etc.root}`,
    );
    await laptop.ok("apply --force");
    expect(etc.lstat("conf")).toMatchObject({ uid: 123, gid: 456, mode: 0o100640 });

    repo.remove("conf");
    await laptop.ok("clean");
    await laptop.ok("undo");
    expect(etc.lstat("conf")).toMatchObject({ uid: 123, gid: 456, mode: 0o100640 });
  },
);
