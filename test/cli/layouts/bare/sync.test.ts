import { expect, test } from "vitest";
import { bareHome, remoteWith, twoBareHomes } from "../../../support/repos/bare.js";

const LINES = "1\n2\n3\n4\n5\n";
const FILES = { ".vimrc": LINES, ".bashrc": "ls\n", ".old": "old\n", "README.md": "hello\n" };

test("a pull is one operation: it overwrites and deletes nothing, and can be undone", async () => {
  const [a, b] = await twoBareHomes(FILES);
  a.host.fill({ "~/.vimrc": "new\n", "~/.config/new": "new\n", "~/.inputrc": "theirs\n" });
  await a.host.ok("track ~/.config/new ~/.inputrc");
  await a.host.ok("untrack --delete ~/.old");
  await a.host.ok("sync");
  b.host.write("~/.inputrc", "mine\n");

  expect((await b.host.dot("diff --incoming")).stdout).toContain("+new");
  expect(await b.host.dot("sync")).toMatchObject({ exit: 1 });
  expect(await b.host.states()).toEqual({ "~/.inputrc": "conflict", "~/.old": "leftover" });
  expect([a.status(), b.status()]).toEqual(["", " M .inputrc"]);

  await b.host.ok("undo");
  expect([b.host.read("~/.vimrc"), b.host.exists("~/.config/new")]).toEqual([LINES, false]);
  expect(await b.host.states()).toMatchObject({ "~/.vimrc": "outdated", "~/.config/new": "new" });
  await b.host.dot("sync");
  await a.host.ok("sync");
  expect([a.host.read("~/.vimrc"), b.host.read("~/.vimrc")]).toEqual(["new\n", "new\n"]);
  expect((await a.host.json("drift --all-hosts")).entries).toContainEqual(
    expect.objectContaining({ host: "desktop", path: "~/.inputrc", state: "conflict" }),
  );
});

test("edits of other lines are merged, and a missing file is not committed as deleted", async () => {
  const [a, b] = await twoBareHomes(FILES);
  a.host.write("~/.vimrc", LINES.replace("1", "one"));
  await a.host.ok("sync");
  b.host.write("~/.vimrc", LINES.replace("5", "five"));
  b.host.remove("~/.bashrc");
  await b.host.dot("sync");
  await a.host.ok("pull");

  for (const { host } of [a, b]) expect(host.read("~/.vimrc")).toBe("one\n2\n3\n4\nfive\n");
  expect([a.status(), b.status(), a.host.exists("~/.bashrc")]).toEqual(["", " D .bashrc", true]);
});

test.each([
  ["save --force", "b\n"],
  ["apply --force", "a\n"],
])("a conflict leaves no marker, and %s settles it", async (command, winner) => {
  const [a, b] = await twoBareHomes(FILES);
  a.host.write("~/.bashrc", "a\n");
  await a.host.ok("sync");
  b.host.write("~/.bashrc", "b\n");
  expect(await b.host.dot("sync")).toMatchObject({ exit: 1 });
  expect(await b.host.states()).toEqual({ "~/.bashrc": "conflict" });
  expect(b.host.read("~/.bashrc")).toBe("b\n");

  await b.host.ok(`${command} ~/.bashrc`);
  await b.host.ok("sync");
  await a.host.ok("sync");
  expect([a, b].map((it) => it.host.read("~/.bashrc") + it.status())).toEqual([winner, winner]);
});

test("staged work and secrets stay out of a commit, and an untracked file stays on disk", async () => {
  const { host, git, status } = await bareHome(FILES);
  host.write("~/.vimrc", "staged\n");
  git("add", ".vimrc");
  host.fill({ "~/.vimrc": "later\n", "~/.bashrc": `TOKEN=ghp_${"a1B2c3D4e5".repeat(3)}a1B2c3\n` });
  await host.ok("untrack ~/.old");

  expect(await host.dot("sync")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("staged"),
  });
  expect(status()).toBe(" M .bashrc\nMM .vimrc");
  expect([git("show", ":.vimrc"), host.read("~/.old")]).toEqual(["staged", "old\n"]);

  await host.ok("save --allow-secret");
  await host.ok("sync");
  expect(status()).toBe("");
  expect(git("ls-files")).toBe(".bashrc\n.vimrc\nREADME.md");
});

test("a sparse checkout and the index's marks hold through a pull", async () => {
  const [a, b] = await twoBareHomes(FILES);
  b.git("sparse-checkout", "set", "--no-cone", "/*", "!/*.md");
  b.git("update-index", "--assume-unchanged", ".bashrc", ".old");
  b.host.remove("~/.old");
  b.host.write("~/.bashrc", "mine\n");
  a.host.fill({
    "~/README.md": "new\n",
    "~/NEWS.md": "new\n",
    "~/.old": "new\n",
    "~/.new": "new\n",
  });
  await a.host.ok("track ~/NEWS.md ~/.new");
  await a.host.ok("sync");
  await b.host.ok("sync");

  expect(["README.md", "NEWS.md", ".old", ".new"].filter((it) => b.host.exists(it))).toEqual([
    ".new",
  ]);
  expect([await b.host.states(), b.status(), b.git("show", "HEAD:.bashrc")]).toEqual([
    {},
    "",
    "ls",
  ]);
});

test("an untrusted repo is not pulled", async () => {
  const a = await bareHome(FILES);
  const b = await bareHome({}, { name: "desktop", url: a.url, trust: false });
  a.host.write("~/.bashrc", "new\n");
  await a.host.ok("sync");

  expect(await b.host.dot("pull")).toMatchObject({ exit: 1 });
  expect([b.host.read("~/.bashrc"), b.status()]).toEqual(["ls\n", ""]);
});

test("a submodule arrives at its pin", async () => {
  const [a, b] = await twoBareHomes(FILES);
  const plugin = remoteWith(a.host, { "plugin.vim": "1\n" });
  a.git("submodule", "--quiet", "add", plugin, ".vim/pack/plugin");
  a.git("commit", "--quiet", "--message", "Add a plugin");
  await a.host.ok("sync");
  b.host.write("~/.gitconfig", '[protocol "file"]\nallow = always\n');
  await b.host.ok("sync");

  expect(b.host.tree(/\.git$/, ".vim")).toEqual(a.host.tree(/\.git$/, ".vim"));
  expect([await b.host.states(), b.status()]).toEqual([{}, ""]);
});

test("a pull does not overwrite a commit that the user has reset to an edit", async () => {
  const [a, b] = await twoBareHomes(FILES);
  a.host.write("~/.bashrc", "a\n");
  await a.host.ok("sync");
  b.host.write("~/.bashrc", "b\n");
  b.git("commit", "--quiet", "--all", "--message", "Edit");
  await b.host.ok("drift");
  b.git("reset", "--quiet", "HEAD~");
  await b.host.dot("pull");

  expect([b.host.read("~/.bashrc"), await b.host.states()]).toEqual([
    "b\n",
    { "~/.bashrc": "conflict" },
  ]);
});

test("a filter holds from the pull that names it, before .gitattributes is in home", async () => {
  const [a, b] = await twoBareHomes({ ".gitattributes": "*.md diff\n" });
  for (const { git } of [a, b]) {
    for (const key of ["clean", "smudge"]) git("config", `filter.rot.${key}`, "tr a-z n-za-m");
  }
  a.host.fill({ "~/.gitattributes": ".coded filter=rot\n", "~/.coded": "plain\n" });
  await a.host.ok("track ~/.coded");
  await a.host.ok("sync");
  expect(a.git("show", "HEAD:.coded")).toBe("cynva");

  await b.host.ok("sync");
  expect([b.host.read("~/.coded"), b.status()]).toEqual(["plain\n", ""]);
});

test("an edit of a pulled file that was saved and then unstaged survives a merge", async () => {
  const [a, b] = await twoBareHomes({ ".a": "1\n2\n3\n4\n5\n" });
  a.host.write("~/.a", "one\n2\n3\n4\n5\n");
  await a.host.ok("sync");
  await b.host.ok("sync");
  b.host.write("~/.a", "one\n2\n3\n4\nfive\n");
  await b.host.ok("save");
  b.git("reset", "--quiet");

  await b.host.ok("sync --save");
  expect([b.host.read("~/.a"), b.status()]).toEqual(["one\n2\n3\n4\nfive\n", ""]);
});
