import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

test("the first track makes a trusted git repo, and a second changes nothing", async () => {
  const laptop = await machine({ "~/.vimrc": "set number\n", "~/.config/nvim/init.lua": "a\n" });

  await laptop.ok("track .vimrc ~/.config/nvim/");

  expect(laptop.repo.read(".vimrc")).toBe("set number\n");
  expect(laptop.repo.read("dot.yaml")).toContain("~/.config/nvim: { whole: true");
  expect(laptop.repo.git("rev-parse", "--git-dir")).toBe(".git");
  expect((await laptop.json("repo list")).repos).toMatchObject([{ name: "main", trusted: true }]);
  expect(await laptop.json("track .vimrc .config/nvim")).toEqual({
    operation: null,
    changes: [],
    skipped: [],
  });
});

test.each([
  ["~", "all of home"],
  ["/", "all of home"],
  ["~/.vimrc ~/nothing", "no such file"],
  ["~/huge", "100 MiB"],
  ["~/fifo", "FIFO"],
  ["~/project/.git/config", "never managed"],
  ["--link-dir ~/.vimrc", "not a directory"],
  ["--for ../up ~/.vimrc", "cannot name a profile"],
])("track %s is refused, and makes nothing", async (paths, cause) => {
  const laptop = await machine({ "~/.vimrc": "a\n", "~/huge": "", "~/project/.git/config": "" });
  fs.truncateSync(laptop.path("huge"), 101 * 1024 * 1024);
  execFileSync("mkfifo", [laptop.path("fifo")]);

  expect(await laptop.dot(`track ${paths}`)).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining(cause),
  });
  expect(laptop.exists("~/.local")).toBe(false);
});

test("a dry run of the first track prints the real plan and makes nothing", async () => {
  const laptop = await machine({ "~/.netrc": "machine a password b\n" });

  const planned = await laptop.json("track --encrypt --dry-run ~/.netrc");

  expect(Object.keys(laptop.tree(/^$/))).toEqual([".netrc"]);
  expect((await laptop.json("track --encrypt ~/.netrc")).changes).toEqual(planned.changes);
});

test("dot's own files are refused by name, and left out of a directory", async () => {
  const laptop = await machine({
    "~/.netrc": "a\n",
    "~/.config/a": "a\n",
    "~/.local/bin/b": "b\n",
  });
  await laptop.ok("track --encrypt ~/.netrc");

  for (const own of [
    ".local/state/dot/ledger.db",
    ".local/share/dot/repo",
    ".config/dot/age.key",
  ]) {
    expect((await laptop.json(`track ${own}`)).error.code).toBe("not-trackable");
  }
  const { changes } = await laptop.json("track ~/.config ~/.local");
  expect(changes.map(({ path }) => path)).toEqual(["~/.config/a", "~/.local/bin/b"]);
  expect(await laptop.states()).toEqual({});
});

test("a directory of over 5,000 files needs --force", async () => {
  const laptop = await machine(
    Object.fromEntries(Array.from({ length: 5001 }, (_, n) => [`many/${n}`, ""])),
  );

  expect((await laptop.json("track many")).error.hint).toContain("--force");
  expect((await laptop.json("track many --force --dry-run")).changes).toHaveLength(5001);
});

test("in a directory, links stay links, and a FIFO and a checkout's .git are passed over", async () => {
  const laptop = await machine({
    "~/.vim/pack/x/.git/HEAD": "ref\n",
    "~/.vim/pack/x/plugin.vim": "a\n",
    "~/.vim/.vimrc.swp": "b",
    "~/.vim/dangling": { link: "../nowhere" },
    "~/.vim/up": { link: ".." },
  });
  execFileSync("mkfifo", [laptop.path(".vim/pipe")]);

  expect((await laptop.ok("track --everything ~/.vim")).stdout).toMatch(/skipped +~\/.vim\/pipe/);
  expect(laptop.repo.folder(".vim").tree(/^$/)).toEqual({
    dangling: "-> ../nowhere",
    up: "-> ..",
    pack: "755/",
    "pack/x": "755/",
    "pack/x/plugin.vim": "644 a\n",
  });
});

test("names are literal, and those that the repo reserves go under _home", async () => {
  const reserved = [".gitignore", "README.md", "dot.yaml", "_root/x", ".env"];
  const plain = ["dot_x", "x.tmpl", "-a b", "*#'\"\n", "é", "sub/README.md"];
  const files = Object.fromEntries([...reserved, ...plain].map((name) => [name, `${name}: [`]));
  const laptop = await machine(files);
  for (const name of plain) laptop.chmod(name, 0o600);

  await laptop.ok(["track", "--", ...reserved, ...plain]);
  for (const name of Object.keys(files)) laptop.remove(name);
  await laptop.ok("apply");

  for (const name of reserved) expect(laptop.repo.exists(`_home/${name}`)).toBe(true);
  for (const name of plain) expect(laptop.mode(name)).toBe(0o600);
  for (const name of Object.keys(files)) expect(laptop.read(name)).toBe(files[name]);
});

test("names that differ only in case get a warning", async ({ skip }) => {
  const laptop = await machine({ "~/.Xdefaults": "a", "~/.xdefaults": "b" });
  skip(laptop.read(".Xdefaults") === "b", "this file system folds case");

  expect((await laptop.ok("track .Xdefaults .xdefaults")).stderr).toContain("collide on macOS");
});

test("private files and their private parents stay private, in the repo and when deployed", async () => {
  const laptop = await machine({ "~/.ssh/config": { content: "Host a\n", mode: 0o600 } });
  laptop.chmod("~/.ssh", 0o700);

  await laptop.ok("track ~/.ssh/config");
  laptop.remove("~/.ssh");
  await laptop.ok("apply");

  for (const place of [laptop, laptop.repo]) {
    expect([place.mode(".ssh"), place.mode(".ssh/config")]).toEqual([0o700, 0o600]);
  }
});

test("tracking again saves an edit, but never undoes the repo's without --force", async () => {
  const laptop = await machine({ "~/a": "1\n", "~/b": "1\n" });
  await laptop.ok("track a b");
  laptop.write("a", "2\n");
  laptop.repo.write("b", "3\n");

  expect(await laptop.dot("track a b")).toMatchObject({ exit: 1 });
  expect([laptop.repo.read("a"), laptop.repo.read("b")]).toEqual(["2\n", "3\n"]);
  await laptop.ok("track --force b");
  expect(laptop.repo.read("b")).toBe("1\n");
});

test("each method converts to each other in place, and undo walks back", async () => {
  const laptop = await machine({ "~/app/a": { content: "a\n", mode: 0o755 }, "~/app/b/c": "c\n" });
  await laptop.ok("track app");
  const trees = [];

  for (const [how, links, isLink] of [
    ["--method hardlink", 2, false],
    ["--method symlink", 1, true],
    ["--link-dir", 1, false],
    ["--method hardlink", 2, false],
    ["--template", 1, false],
  ]) {
    trees.push(laptop.tree());
    await laptop.ok(`track app ${how}`);
    expect([laptop.lstat("app/a").nlink, laptop.link("app/a") !== null], how).toEqual([
      links,
      isLink,
    ]);
    expect(laptop.link("app") !== null).toBe(how === "--link-dir");
    expect([laptop.read("app/b/c"), laptop.mode("app/a")]).toEqual(["c\n", 0o755]);
    expect(await laptop.states()).toEqual({});
  }
  for (const tree of trees.reverse()) {
    await laptop.ok("undo");
    expect(laptop.tree()).toEqual(tree);
  }
});

test("a directory that is linked whole keeps its privacy and its ignored files", async () => {
  const laptop = await machine({
    "~/app/a": "a\n",
    "~/app/.DS_Store": "x",
    "~/vim/.git/HEAD": "",
    "~/vim/b": "",
  });
  laptop.chmod("app", 0o700);

  await laptop.ok("track --method symlink --link-dir app");

  expect(laptop.link("app")).toBe(laptop.repo.path("app"));
  expect([laptop.mode("app"), laptop.read("app/.DS_Store")]).toEqual([0o700, "x"]);
  expect((await laptop.json("track --link-dir app")).changes).toEqual([]);
  expect((await laptop.json("track app/a")).changes).toEqual([]);
  expect((await laptop.json("track --link-dir vim")).error.message).toContain("~/vim/.git");
  expect(await laptop.states()).toEqual({});
});

test("a link that already points into the repo is left as it is", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", { ".vimrc": "a\n" });
  laptop.fill({ ".vimrc": { link: repo.path(".vimrc") }, ".exrc": { link: repo.path(".vimrc") } });
  const before = laptop.tree();

  await laptop.ok("track .vimrc .exrc");

  expect(laptop.tree()).toEqual(before);
});

test("a new file goes to the repo with its nearest neighbours, else to the first", async () => {
  const laptop = await machine({ "~/.config/vpn/b": "", "~/.zshrc": "", "~/.inputrc": "" });
  const personal = await laptop.addRepo("personal", { ".config/git/config": "" });
  const work = await laptop.addRepo("work", { ".config/vpn/a": "", ".workrc": "" });

  await laptop.ok("track .config/vpn/b .zshrc");
  await laptop.ok("track .inputrc", { env: { DOT_REPO: "work" } });

  expect([
    work.exists(".config/vpn/b"),
    personal.exists(".zshrc"),
    work.exists(".inputrc"),
  ]).toEqual([true, true, true]);
});

test("a later repo can take a linked file over, and an earlier one cannot", async () => {
  const laptop = await machine();
  const personal = await laptop.addRepo("personal", { ".a": "a\n" }, "--method symlink");
  const work = await laptop.addRepo("work", { ".b": "b\n" }, "--method symlink");
  await laptop.ok("apply");

  await laptop.ok("track --repo work .a");

  expect([laptop.link(".a"), personal.read(".a")]).toEqual([work.path(".a"), "a\n"]);
  expect((await laptop.json("track --repo personal .b")).error.message).toContain("wins over");
  expect(await laptop.states()).toEqual({});
});

test("a path outside home is stored under _root", async () => {
  const laptop = await machine();
  laptop.outside.write("etc/hosts", "::1 localhost\n");
  const hosts = laptop.outside.path("etc/hosts");

  await laptop.ok(["track", hosts]);

  expect(laptop.repo.read(`_root${hosts}`)).toBe("::1 localhost\n");
  expect((await laptop.json("list")).entries).toMatchObject([{ path: hosts, state: "ok" }]);
});

test.each([
  ["lines", ".config\n.config/a b\n\n.vimrc\ngone\n"],
  ["NULs", ".config/a b\0.vimrc\0gone\0"],
  ["UTF-16 with CRLF", Buffer.from("\uFEFF.config/a b\r\n~/.vimrc\r\ngone", "utf16le")],
])("--stdin takes %s, relative to home, and names what it cannot track", async (_, input) => {
  const laptop = await machine({
    ".config/a b": "",
    ".config/other": "",
    ".vimrc": "",
    "src/x": "",
  });

  const { changes, skipped } = await laptop.json("track --stdin", { input, cwd: "src" });

  expect(changes.map(({ path }) => path)).toEqual(["~/.config/a b", "~/.vimrc"]);
  expect(skipped).toMatchObject([{ path: "~/src/gone" }]);
});

test("a file that the repo ignores or keeps off this host is refused", async () => {
  const laptop = await machine({ "a.bak": "", ".xinitrc": "" });
  await laptop.addRepo("r", {
    "dot.yaml": "ignore: ['*.bak']\nfiles: { ~/.xinitrc: { when: false } }",
  });

  expect((await laptop.json("track a.bak")).error.code).toBe("ignored");
  expect((await laptop.json("track .xinitrc")).error.code).toBe("condition");
});

test("one file can be taken back from a directory that was let go", async () => {
  const laptop = await machine({ "app/a": "", "app/b": "" });
  await laptop.ok("track app");
  await laptop.ok("untrack app");

  await laptop.ok("track app/a");
  expect((await laptop.json("list")).entries).toMatchObject([{ path: "~/app/a", state: "ok" }]);
  await laptop.ok("track app");
  expect((await laptop.json("list")).entries).toHaveLength(2);
  expect(laptop.repo.read("dot.yaml")).not.toContain("untracked:");
});
