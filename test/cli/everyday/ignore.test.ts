import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";
import { config } from "../../support/repos/dotdrop.js";

const managed = async (host) => (await host.json("list")).entries.map(({ path }) => path);

const LAYOUTS = {
  mirror: { "dot.yaml": "files:\n  ~/.app: { whole: true }\n", ".app/rc": "", ".app/old.log": "" },
  dotdrop: {
    "config.yaml": config(["d_app: { src: app, dst: ~/.app }"]),
    "dotfiles/app/rc": "",
    "dotfiles/app/old.log": "",
  },
  "shallow-backup": {
    "dotfiles/.config/shallow-backup.json": JSON.stringify({ dotfiles: { ".app": {} } }),
    "dotfiles/.app/rc": "",
    "dotfiles/.app/old.log": "",
  },
  stow: { "app/.app/rc": "", "app/.app/old.log": "" },
  dotfilesrc: {
    ".dotfilesrc": "[dotfiles]\npackages = ['app']\n",
    "app/rc": "",
    "app/old.log": "",
  },
};

test.each(Object.keys(LAYOUTS))(
  "paths and patterns are ignored in a %s repo, and taken back",
  async (layout) => {
    const laptop = await machine();
    const repo = await laptop.addRepo("dots", LAYOUTS[layout], `--layout ${layout}`);
    await laptop.ok("apply");
    laptop.fill({
      ".app/a*[1].txt": "",
      ".app/ab1.txt": "",
      ".app/cache/x": "",
      ".app/new.log": "",
    });
    const before = [laptop.tree(), await laptop.states()];

    await laptop.ok(["ignore", "~/.app/a*[1].txt", "~/.app/cache", "--pattern", "*.log"]);
    expect([await managed(laptop), laptop.lstat(".app/old.log").isFile()]).toEqual([
      ["~/.app/rc"],
      true,
    ]);
    expect((await laptop.ok("ignore --list")).stdout).toMatch(/cache/);
    expect((await laptop.ok("ignore ~/.app/cache")).stdout).toBe("Ignored already.\n");
    expect(
      (await laptop.json("discover --unmanaged")).entries.filter(({ path }) =>
        path.includes(".app"),
      ),
    ).toEqual([{ path: "~/.app/ab1.txt", kind: "file" }]);
    expect(Object.keys(await laptop.states()).filter((path) => path !== "~/.app/ab1.txt")).toEqual(
      [],
    );
    await laptop.ok("undo");
    expect([laptop.tree(), await laptop.states()]).toEqual(before);

    await laptop.ok("ignore ~/.app/cache --pattern *.txt");
    await laptop.ok("ignore --remove ~/.app/cache --pattern *.txt");
    await laptop.ok("track ~/.app/cache/x ~/.app/ab1.txt");
    expect(await managed(laptop)).toEqual(
      expect.arrayContaining(["~/.app/cache/x", "~/.app/ab1.txt"]),
    );
    expect(repo.exists("dot.yaml")).toBe(layout === "mirror");
  },
);

test.each(["a b ", "#x", "!x", "what?", "[x]", "back\\slash", "two\nlines", "-é", "a*"])(
  "the path %j is literal",
  async (name) => {
    const laptop = await machine({ ".app/rc": "" });
    await laptop.ok("track ~/.app");
    laptop.fill({ [`.app/${name}`]: "", ".app/x": "", ".app/ab": "", [`.app/below/${name}`]: "" });
    await laptop.ok(["ignore", `~/.app/${name}`]);
    expect(Object.keys(await laptop.states())).toEqual([
      "~/.app/ab",
      `~/.app/below/${name}`,
      "~/.app/x",
    ]);
  },
);

test("an ignored file that was managed stays on every host", async () => {
  const { laptop, remote } = await published({ "~/.rc": "", "~/.state": "mine" });
  const desktop = await joined(remote);
  await laptop.ok("ignore ~/.state");
  await laptop.ok("sync");
  await desktop.ok("sync");
  for (const host of [laptop, desktop]) {
    expect([await host.states(), host.read(".state"), host.repo.exists(".state")]).toEqual([
      {},
      "mine",
      false,
    ]);
  }
  expect((await laptop.json("track ~/.state")).error.hint).toContain(
    "dot ignore --remove ~/.state",
  );
});

test("a pattern may start at home, and one file can be taken back from it", async () => {
  const laptop = await machine({ ".app/rc": "" });
  await laptop.ok("track ~/.app");
  laptop.fill({ ".app/a.tmp": "", ".app/b.tmp": "", ".app/in/c.tmp": "" });
  await laptop.ok(["ignore", "--pattern", laptop.path(".app/*.tmp")]);
  expect(laptop.repo.read("dot.yaml")).not.toContain(laptop.home);
  await laptop.ok("ignore --remove ~/.app/a.tmp");
  expect(Object.keys(await laptop.states())).toEqual(["~/.app/a.tmp", "~/.app/in/c.tmp"]);
  for (const line of [["ignore"], ["ignore", "~"], ["ignore", "--pattern", " "]])
    expect((await laptop.dot(line)).exit).toBe(2);
});

test("track leaves out what a known program keeps beside its settings, and names a checkout", async () => {
  const laptop = await machine({
    ".config/nvim/init.lua": "",
    ".config/nvim/plugged/p/p.vim": "",
    ".config/nvim/lua/debug.log": "",
    ".config/other/keep.log": "",
    ".config/other/theme/.git/HEAD": "",
    ".config/other/theme/dark": "",
  });
  const { stderr } = await laptop.ok("track ~/.config");
  expect(stderr).toMatch(/left out .*nvim\/lua\/debug.log, ~\/.config\/nvim\/plugged/);
  expect(stderr).toContain("~/.config/other/theme is a git checkout");
  expect(await managed(laptop)).toEqual([
    "~/.config/nvim/init.lua",
    "~/.config/other/keep.log",
    "~/.config/other/theme/dark",
  ]);
  laptop.write(".config/nvim/later.log", "");
  expect(await laptop.states()).toEqual({});

  await laptop.ok("ignore --remove ~/.config/nvim/plugged");
  await laptop.ok("track ~/.config");
  expect(await managed(laptop)).toContain("~/.config/nvim/plugged/p/p.vim");
});

test("--everything takes the state too, and a managed file is never left out", async () => {
  const laptop = await machine({
    ".vim/plugged/a": "",
    ".config/nvim/a.log": "",
    ".config/nvim/b.spl": "",
  });
  await laptop.ok("track --everything ~/.vim ~/.config/nvim/a.log");
  await laptop.ok("track ~/.config/nvim");
  expect(await managed(laptop)).toEqual(["~/.config/nvim/a.log", "~/.vim/plugged/a"]);
});

test.each([
  ["copy", "laptop"],
  ["copy", "desktop"],
  ["symlink", "laptop"],
  ["symlink", "desktop"],
])(
  "ignoring a %s that another host has edited is no conflict, if %s syncs first",
  async (method, first) => {
    const { laptop, remote } = await published({ "~/.rc": "", "~/.state": "laptop's" });
    const desktop = await joined(remote, "desktop", { flags: `--method ${method}` });
    desktop.write("~/.state", "desktop's");
    await desktop.ok("save");
    await laptop.ok("ignore ~/.state");
    const hosts = first === "laptop" ? [laptop, desktop] : [desktop, laptop];
    for (const host of [...hosts, ...hosts]) await host.ok("sync");
    for (const host of hosts) {
      expect([await host.states(), host.read(".state"), host.link(".state")]).toEqual([
        {},
        `${host.name}'s`,
        null,
      ]);
      expect([host.repo.git("ls-files"), host.repo.git("status", "--porcelain")]).toEqual([
        ".rc\ndot.yaml",
        "",
      ]);
    }
  },
);
