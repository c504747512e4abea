import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bareRemote, gitConfig, joined, published, script } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

test("every host gets the same bytes, whatever autocrlf and .gitattributes say", async () => {
  const files = {
    "~/.d/.gitattributes": "* text eol=crlf ident\n*.ps1 working-tree-encoding=UTF-16\n",
    "~/.d/lf": "$Id$\none\n",
    "~/.d/a.ps1": Buffer.from("\uFEFFtwo\r\n", "utf16le"),
    "~/.crlf": "one\r\ntwo\r\n",
    "~/.lf": "one\ntwo",
    "~/.latin1": Buffer.from("caf\xe9\r\n", "latin1"),
    "~/.binary": Buffer.from([0, 13, 10, 255]),
    "~/.empty": "",
  };
  const { laptop, remote } = await published(files, "", {
    env: gitConfig({ "core.autocrlf": "input" }),
  });
  const desktop = await joined(remote, "desktop", { env: gitConfig({ "core.autocrlf": "true" }) });
  laptop.write("~/.d/lf", "pulled\nlater\r\n");
  await laptop.ok("sync --save");
  await desktop.ok("sync");

  for (const name of Object.keys(files))
    expect(desktop.bytes(name), name).toEqual(laptop.bytes(name));
});

test("odd names, a tracked .gitignore and a nested checkout all reach the other host", async () => {
  const names = [
    "with space",
    "-dash",
    `"quo'tes"`,
    "*",
    "#x",
    "new\nline",
    "é",
    ":(top)x",
    "x.log",
  ];
  const laptop = await machine({
    ...Object.fromEntries(names.map((name) => [`~/.d/${name}`, name])),
    "~/.d/.gitignore": "*\n",
    "~/.config/git/ignore": "*.log\n",
  });
  await laptop.ok("track ~/.d");
  const plugin = laptop.repo.folder(".d/plugin").fill({ "init.lua": "lua\n" });
  plugin.git("init");
  plugin.commit();
  const remote = bareRemote();
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");

  const desktop = await joined(remote);
  expect(desktop.folder("~/.d").tree()).toEqual(laptop.folder("~/.d").tree());
  expect(desktop.read("~/.d/plugin/init.lua")).toBe("lua\n");

  await laptop.ok(["untrack", "~/.d/*"]);
  await laptop.ok("sync");
  expect(laptop.repo.git("show", "--name-status", "--format=")).toBe("D\t.d/*\nM\tdot.yaml");
});

test("only what dot manages is committed, in the right repo, whatever GIT_DIR says", async () => {
  const laptop = await machine();
  const other = laptop.outside.folder("other").fill({ file: "x\n" });
  other.git("init");
  other.commit();
  const files = { ".a": "a\n", ".gone": "x\n", LICENSE: "x\n", ".gitignore": ".private\n" };
  const repo = await laptop.addRepo("dots", files, "--trust");
  await laptop.ok("apply");
  repo.fill({ "README.md": "staged\n", ".env": "A=1\n", ".private": "p\n", ".a": "new\n" });
  repo.git("add", "README.md");
  repo.remove("LICENSE");
  repo.remove(".gone");

  const env = { GIT_DIR: other.path(".git"), GIT_INDEX_FILE: other.path(".git/index") };
  const before = other.tree(/^$/);
  expect((await laptop.ok("sync", { env })).stderr).toContain("keep ~/dots/.private out of git");
  expect(repo.git("show", "--name-status", "--format=")).toBe("M\t.a\nD\t.gone");
  expect(repo.git("status", "--porcelain")).toBe(" D LICENSE\nA  README.md\n?? .env");
  expect(other.tree(/^$/)).toEqual(before);
});

test("a private source is never wider, from the moment that git writes it", async () => {
  const own = (content) => ({ content, mode: 0o600 });
  const { laptop, remote } = await published({ "~/.a": own("a\n"), "~/.open": "x\n" });
  const desktop = await joined(remote, "desktop", { flags: "--method symlink" });
  desktop.repo.fill({ ".git/hooks/post-merge": script("ls -l .a .b > ~/seen") });
  laptop.fill({ "~/.a": "new\n", "~/.b": own("b\n"), "~/.open": "y\n" });
  await laptop.ok("track ~/.b");
  await laptop.ok("sync --save");

  await desktop.ok("sync");
  expect(desktop.read("~/seen").match(/^.{10}/gm)).toEqual(["-rw-------", "-rw-------"]);
  const modes = [".a", ".b", ".open"].map((name) => desktop.repo.mode(name));
  expect(modes).toEqual([0o600, 0o600, laptop.mode("~/.open")]);
  expect(await desktop.states()).toEqual({});
});

test("a pull that replaces the source of a hard link links it again", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" }, "--method hardlink");
  const desktop = await joined(remote);
  laptop.write("~/.a", "new\n");
  await laptop.ok("sync");
  await desktop.ok("sync");
  expect(desktop.read("~/.a")).toBe("new\n");
  expect(desktop.lstat("~/.a").ino).toBe(desktop.repo.lstat(".a").ino);
});

test.runIf(process.geteuid() === 0)("under sudo, git leaves nothing of root's", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const user = await machine({}, { name: "desktop" });
  execFileSync("chown", ["-R", "65534:65534", user.home, remote.root]);
  await user.ok(`init ${remote.root} --apply --trust`);
  user.write("~/.a", "new\n");
  await user.ok("sync --save");

  expect(execFileSync("find", [user.home, remote.root, "-user", "0"]).toString()).toBe("");
  expect(laptop.read("~/.a")).toBe("a\n");
});

/** A remote with the submodule `name`, which has a remote of its own. */
function withSubmodule(host, name, inner, outer) {
  const [innerRemote, remote] = [bareRemote(), bareRemote()];
  const [sub, parent] = [
    host.outside.folder("sub").fill(inner),
    host.outside.folder("parent").fill(outer),
  ];
  for (const [folder, { root }] of [
    [sub, innerRemote],
    [parent, remote],
  ]) {
    folder.git("init", "--initial-branch=main");
    if (folder === parent) parent.git("submodule", "add", innerRemote.root, name);
    folder.commit();
    folder.git("remote", "add", "origin", root);
    folder.git("push", "--set-upstream", "origin", "main");
  }
  return { remote, innerRemote, sub, parent };
}

const env = gitConfig({ "protocol.file.allow": "always", "core.autocrlf": "true" });

test("shallow-backup's dotfiles submodule is pushed first, and two hosts' work in it merges", async () => {
  const config = JSON.stringify({ dotfiles: { ".a": {}, ".b": {} }, config_mapping: {} });
  const inner = { ".a": "a\n", ".b": "b\n", ".config/shallow-backup.json": config };
  const outer = { "packages/npm_list.txt": "x\n" };
  const { remote, innerRemote } = withSubmodule(await machine(), "dotfiles", inner, outer);
  const laptop = await joined(remote, "laptop", { env });
  const desktop = await joined(remote, "desktop", { env });
  expect(laptop.read("~/.a")).toBe("a\n");

  laptop.write("~/.a", "laptop\n");
  desktop.write("~/.b", "desktop\n");
  await laptop.ok("sync --save");
  await desktop.ok("sync --save");
  expect(await desktop.json("drift --host laptop")).toMatchObject({
    entries: [{ path: "~/.b", state: "outdated" }],
  });
  await laptop.ok("sync");
  expect([laptop.read("~/.b"), desktop.read("~/.a")]).toEqual(["desktop\n", "laptop\n"]);
  expect(remote.git("rev-parse", "main:dotfiles")).toBe(innerRemote.git("rev-parse", "main"));

  innerRemote.fill({ "hooks/pre-receive": script("exit 1") });
  laptop.write("~/.a", "refused\n");
  expect((await laptop.dot("sync --save")).exit).toBe(1);
  expect(remote.git("rev-parse", "main:dotfiles")).toBe(innerRemote.git("rev-parse", "main"));
  innerRemote.remove("hooks/pre-receive");
  await laptop.ok("sync");
  expect(innerRemote.git("show", `${remote.git("rev-parse", "main:dotfiles")}:.a`)).toBe("refused");
});

test("a plugin submodule stays at the commit that the repo pins", async () => {
  const { remote, sub, parent } = withSubmodule(
    await machine(),
    ".vim/p",
    { v: "1\n" },
    { ".a": "a\n" },
  );
  const laptop = await joined(remote, "laptop", { env });
  sub.write("v", "2\n");
  sub.commit();
  sub.git("push");
  await laptop.ok("sync");
  expect(laptop.read("~/.vim/p/v")).toBe("1\n");

  parent.git("submodule", "update", "--remote");
  parent.commit();
  parent.git("push");
  await laptop.ok("sync");
  expect(laptop.read("~/.vim/p/v")).toBe("2\n");
});

test.each([
  [
    "whose update failed",
    async (host) => {
      const lock = ".git/modules/.vim/p/index.lock";
      host.repo.write(lock, "");
      expect((await host.dot("sync")).stdout).toContain("could not update the submodule");
      expect(await host.states()).toEqual({ "~/.local/share/dot/repo": "error" });
      host.repo.remove(lock);
    },
  ],
  ["that a pull by hand left behind", (host) => host.repo.git("pull")],
])("a submodule %s is updated, and not committed as a change", async (_, leaveBehind) => {
  const { remote, sub, parent } = withSubmodule(
    await machine(),
    ".vim/p",
    { v: "1\n" },
    { ".a": "a\n" },
  );
  sub.write("v", "2\n");
  sub.commit();
  sub.git("push");
  parent.git("submodule", "update", "--remote");
  parent.commit();
  parent.git("push");
  const laptop = await joined(remote, "laptop", { env });
  parent.folder(".vim/p").git("checkout", "HEAD~");
  parent.commit();
  parent.git("push");

  await leaveBehind(laptop);
  await laptop.ok("sync");
  expect([laptop.read("~/.vim/p/v"), remote.git("rev-parse", "main")]).toEqual([
    "1\n",
    parent.git("rev-parse", "HEAD"),
  ]);
});

test("a host that adds its key can read the secrets once a reader has synced", async () => {
  const { laptop, remote } = await published({ "~/.notes": "words\n" }, "--encrypt");
  const desktop = await machine({}, { name: "desktop" });
  await desktop.dot(`init ${remote.root} --apply --trust`);
  const { recipient } = await desktop.json("key");
  const manifest = desktop.repo.read("dot.yaml");
  desktop.repo.write("dot.yaml", manifest.replace("recipients:\n", `$&  - ${recipient}\n`));
  await desktop.ok("sync");

  expect((await laptop.ok("sync")).stderr).toContain("encrypted again");
  await desktop.ok("sync");
  expect(desktop.read("~/.notes")).toBe("words\n");
  expect((await laptop.json("sync")).changes).toEqual([]);
});

test("the ledger and the age key are not committed where a link puts them in the repo", async () => {
  const laptop = await machine({
    "~/.local": { link: "dots/.local" },
    "~/.config": { link: "dots/.config" },
    "~/.notes": "words\n",
  });
  const repo = await laptop.addRepo(
    "dots",
    { ".local/a": "a\n", ".config/b": "b\n" },
    "--trust --layout mirror",
  );
  await laptop.ok("track --encrypt ~/.notes");
  await laptop.ok("sync");

  expect(repo.git("ls-files").trim().split("\n")).toEqual([
    ".config/b",
    ".local/a",
    ".notes",
    "dot.yaml",
  ]);
  expect(await laptop.states()).toEqual({});
});
