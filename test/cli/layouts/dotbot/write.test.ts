import { expect, test } from "vitest";
import { bareRemote, joined } from "../../../support/hosts.js";
import { machine } from "../../../support/machine.js";
import { EDITED, homeOf } from "../../../support/repos/dotbot.js";

async function applied(files) {
  const host = await machine();
  const repo = await host.addRepo("dotfiles", files, "--trust");
  await host.ok("apply");
  return { host, repo, config: () => repo.read("install.conf.yaml") };
}

test("track, mv and untrack change only their own lines of the config", async () => {
  const { host, config } = await applied(EDITED.files);
  await EDITED.edit(host);

  expect(config()).toMatchInlineSnapshot(`
    "# My dotfiles

    - clean: ['~']   # dead links

    - link:
        # Shells
        ~/.zsh/rc:
          # the usual one
          path: zshrc
          create: true

        ~/.vim: vim
        ~/.config/:
            glob: true
            create: true
            path: config/*
        ~/.config/git/config:
            path: files/config/git/config
            create: true
        ~/.exrc:
            path: ~/.inputrc
            relative: true
            ignore-missing: true
        ~/.inputrc: inputrc
        ~/.shared:
          path: ~/Sync/shared
          ignore-missing: true
        ~/.tool: tool
        ~/bin/:
          path: bin/**
          glob: true
          create: true
        ~/.hard:
          path: hard
          type: hardlink

    - shell:
      - ["true",   Nothing]
    "
  `);
  expect(await host.states()).toEqual({});
  expect(homeOf(host)).toMatchInlineSnapshot(`
    {
      ".config": "755/",
      ".config/foot": "-> @/config/foot",
      ".config/git": "755/",
      ".config/git/config": "-> @/files/config/git/config",
      ".config/new": "-> @/config/new",
      ".exrc": "-> .inputrc",
      ".hard": "644 hard
    ",
      ".inputrc": "-> @/inputrc",
      ".shared": "-> ~/Sync/shared",
      ".tool": "-> @/tool",
      ".vim": "-> @/vim",
      ".zsh": "755/",
      ".zsh/rc": "-> @/zshrc",
      "bin": "755/",
      "bin/tools": "755/",
      "bin/tools/up": "-> @/bin/tools/up",
    }
  `);
});

test("a JSON config keeps its layout", async () => {
  const json =
    '[\n\t{ "clean": ["~"] },\n\t{\n\t\t"link": {\n\t\t\t"~/.a": ".a",\n\t\t\t"~/.b": ".b"\n\t\t}\n\t}\n]\n';
  const { host, repo } = await applied({ "install.conf.json": json, ".a": "a\n", ".b": "b\n" });
  host.write("~/.c", "c\n");
  await host.ok("track ~/.c");
  await host.ok("mv ~/.a ~/.z");
  await host.ok("untrack ~/.b");

  expect(repo.read("install.conf.json")).toBe(json.replace("~/.a", "~/.z").replaceAll(".b", ".c"));
  expect(await host.states()).toEqual({});
});

test("a new link does not take on the condition or the glob of the defaults", async () => {
  const defaults = "- defaults:\n    link: { if: 'true', glob: true }\n";
  const { host, config } = await applied({ "install.conf.yaml": defaults });
  host.write("~/.a*", "a\n");
  await host.ok("track ~/.a*");

  expect(config()).toMatchInlineSnapshot(`
    "- defaults:
        link: { if: 'true', glob: true }
    - link:
        ~/.a*:
          path: a*
          if: null
          glob: false
    "
  `);
  expect(await host.states()).toEqual({});
});

test("a source that another host links stays, and its glob excludes it", async () => {
  const { host, repo, config } = await applied({
    "install.conf.yaml": "- link:\n    ~/:\n      glob: true\n      path: home/*\n    ~/.rc: rc\n",
    "mac.conf.yaml": "- link: { ~/.mac: home/a, ~/.rc: rc }\n",
    "home/a": "a\n",
    rc: "rc\n",
  });
  await host.ok("untrack ~/a ~/.rc");

  expect(homeOf(host)).toEqual({ a: "644 a\n", ".rc": "644 rc\n" });
  expect([repo.read("home/a"), repo.read("rc")]).toEqual(["a\n", "rc\n"]);
  expect(config()).toContain("exclude:\n        - home/a\n");
  expect(await host.states()).toEqual({});
});

test("a linked directory can become a link for each file, and an empty one is created", async () => {
  const files = { "install.conf.yaml": "- link:\n    ~/.vim:\n", "vim/a": "a\n", "vim/b/c": "c\n" };
  const { host, config } = await applied(files);
  await host.ok("track --method symlink ~/.vim");
  await host.ok("untrack ~/.vim/a");
  host.folder("~/empty").fill({});
  await host.ok("track ~/empty");

  expect(homeOf(host)).toMatchObject({ ".vim/a": "644 a\n", ".vim/b/c": "-> @/vim/b/c" });
  expect(config()).toContain("- create:\n    ~/empty:\n      mode: 0755\n");
  expect(await host.states()).toEqual({});
});

test("a file that is refused leaves no rule behind", async () => {
  const { host, repo, config } = await applied({ "install.conf.yaml": "- link: {}\n" });
  const secret = `token = ghp_${"a1B2c3".repeat(6)}\n`;
  host.fill({ "~/.$name": "", "~/app/rc": "rc\n", "~/app/.hidden": "", "~/app/token": secret });
  const before = config();
  for (const line of ["~/.$name", "--template ~/app/rc", "~/app/token", "~/app"]) {
    expect(await host.dot(`track ${line}`)).toMatchObject({ exit: 2 });
  }
  expect(config()).toBe(before);

  expect(await host.dot("track --method symlink ~/app")).toMatchObject({ exit: 1 });
  expect(Object.keys(repo.folder("app").tree())).toEqual(["rc"]);
  await host.ok("track --allow-secret ~/app/.hidden ~/app/token");
  expect(await host.states()).toEqual({});
});

test("two hosts share edits, new files, modes and what is untracked", async () => {
  const { host: laptop } = await applied(EDITED.files);
  const remote = bareRemote();
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  const desktop = await joined(remote);

  laptop.write("~/.netrc", "machine example.org\n", 0o600);
  await laptop.ok("track ~/.netrc");
  laptop.replace("~/.zshrc", "edited\n");
  laptop.write("~/.vim/new", "new\n");
  await laptop.ok("save");
  await laptop.ok("ignore ~/.bashrc");
  await laptop.ok("untrack ~/.config/old");
  await laptop.ok("sync");
  await desktop.ok("sync");

  expect(desktop.mode("~/.netrc")).toBe(0o600);
  expect([desktop.read("~/.zshrc"), desktop.read("~/.vim/new")]).toEqual(["edited\n", "new\n"]);
  expect(homeOf(desktop)).toMatchObject({ ".bashrc": "644 bash\n", ".config/old/rc": "644 old\n" });
  expect([await laptop.states(), await desktop.states()]).toEqual([{}, {}]);
});
