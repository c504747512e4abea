import { describe, expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { configFlags, homeOf, REPOS } from "../../../support/repos/dotbot.js";

async function withConfig(config, files = {}, flags = "--trust", home = {}) {
  const host = await machine(home);
  const repo = await host.addRepo("dotfiles", { "install.conf.yaml": config, ...files }, flags);
  return { host, repo };
}

test.each(Object.entries(REPOS))("%s: apply gives the home that dotbot gives", async (_, repo) => {
  const host = await machine({}, { env: repo.env });
  const folder = await host.addRepo("dotfiles", repo.files, `--trust ${configFlags(repo)}`);
  await host.ok("apply");

  expect(homeOf(host)).toEqual(repo.home);
  expect(folder.tree()).toMatchObject(repo.inRepo ?? {});
  expect(await host.states()).toEqual({});
});

test("an emptied config makes no leftover, and one that says so does", async () => {
  const { host, repo } = await withConfig("- link: { ~/.vimrc: vimrc }\n", { vimrc: "a\n" });
  await host.ok("apply");
  repo.write("install.conf.yaml", "");
  expect(await host.states()).toMatchObject({ "~/.vimrc": "error" });
  repo.write("install.conf.yaml", "[]\n");
  expect(await host.states()).toEqual({ "~/.vimrc": "leftover" });
});

test("a file in a linked directory has a history", async () => {
  const { host } = await withConfig("- link: { ~/.vim: vim }\n", { "vim/vimrc": "set number\n" });
  await host.ok("apply");
  host.write("~/.vim/vimrc", "set list\n");

  expect(await host.states()).toEqual({ "~/.vim/vimrc": "modified" });
  await host.ok("restore ~/.vim/vimrc --at 1");
  expect(host.read("~/.vim/vimrc")).toBe("set number\n");
});

test("a deleted source is an error, and no leftover, and its file can be restored", async () => {
  const { host, repo } = await withConfig("- link: { ~/.rc: rc, ~/.vim: vim }\n", {
    rc: "rc\n",
    "vim/a": "",
  });
  await host.ok("apply");
  for (const name of ["rc", "vim"]) repo.remove(name);
  await host.ok("restore ~/.rc");

  expect(await host.states()).toEqual({ "~/.rc": "error", "~/.vim": "error", "~/.vim/a": "error" });
  expect(host.read("~/.rc")).toBe("rc\n");
});

test("force and backup overwrite nothing until apply is forced", async () => {
  const config = "- link: { ~/.bashrc: { force: true, backup: true } }\n";
  const { host } = await withConfig(config, { bashrc: "new\n" }, "", { "~/.bashrc": "own\n" });

  expect(await host.dot("apply")).toMatchObject({ exit: 1 });
  expect(host.read("~/.bashrc")).toBe("own\n");
  await host.ok("apply --force");
  await host.ok("undo");
  expect(host.read("~/.bashrc")).toBe("own\n");
});

test("what dotbot cannot link is an error of its own entry", async () => {
  const config = `
- link:
    ~/.good: rc
    ~/.no-source: gone
    ~/.no-parent/rc: rc
    ~/.plugin: vendor/plugin/rc
    ~/.hard: { path: bin, type: hardlink }
    ~/bin:
    ~/bin/rc: rc
    $NOT_SET/rc: rc
- link: { ~/.good: bin }
- brew: [jq]
- link:
  ~/.flat: rc
`;
  const modules = '[submodule "a"]\npath = dotbot\n[submodule "b"]\npath = vendor/plugin\n';
  const { host, repo } = await withConfig(config, { rc: "", "bin/up": "", ".gitmodules": modules });
  for (const name of ["dotbot", "vendor/plugin"]) repo.folder(name).fill({});
  const { stderr } = await host.dot("apply");

  expect(homeOf(host)).toEqual({ ".good": "-> @/rc", bin: "-> @/bin" });
  expect(stderr).toContain("need a plugin of dotbot: brew");
  expect(stderr).toContain("not indented below their directive: ~/.flat");
  expect(stderr).toContain("~/.good is linked to ~/dotfiles/rc first");
  const { entries } = await host.json("drift");
  expect(Object.fromEntries(entries.map((it) => [it.path, it.error?.code]))).toEqual({
    "~/.no-source": "source-missing",
    "~/.no-parent/rc": "config",
    "~/.plugin": "empty-submodule",
    "~/.hard": "unsupported",
    "~/bin/rc": "nested",
    "~/dotfiles/$NOT_SET/rc": "config",
  });
});

test("a link whose variable is no longer set is no leftover", async () => {
  const { host } = await withConfig("- link: { $ZDOTDIR/.zshrc: zshrc }\n", { zshrc: "" });
  await host.ok("apply", { env: { ZDOTDIR: host.home } });
  await host.dot("clean");

  expect(await host.states()).toMatchObject({ "~/.zshrc": "error" });
  expect(host.exists("~/.zshrc")).toBe(true);
});

test("clean makes orphans of the dangling links that dotbot would delete", async () => {
  const config =
    "- clean: [~/plain]\n- clean: { ~/deep: { recursive: true }, ~/all: { force: true } }\n";
  const { host, repo } = await withConfig(config, { rc: "" });
  for (const directory of ["plain", "plain/below", "deep/below", "all"]) {
    host.symlink(`${directory}/ours`, repo.path("gone"));
    host.symlink(`${directory}/theirs`, "gone");
    host.symlink(`${directory}/alive`, repo.path("rc"));
  }
  await host.ok("apply");

  const orphans = ["~/all/ours", "~/all/theirs", "~/deep/below/ours", "~/plain/ours"];
  expect(await host.states()).toEqual(Object.fromEntries(orphans.map((it) => [it, "orphan"])));
  await host.ok("clean --orphans");
  expect(await host.states()).toEqual({});
});

test("a directory that is there keeps its mode", async () => {
  const { host } = await withConfig("- create: [~/own]\n", {}, "--trust", { "~/own/file": "" });
  host.chmod("~/own", 0o700);
  expect(await host.states()).toEqual({});
});

test("commands run with every apply, also after one has failed", async () => {
  const config = "- shell: [exit 3, echo >> ~/runs, echo >> ~/runs]\n- link: { ~/.rc: }\n";
  const { host } = await withConfig(config, { rc: "" });
  expect(await host.dot("apply")).toMatchObject({ exit: 1 });
  await host.dot("apply");
  await host.ok("apply --no-actions");
  await host.ok("apply --dry-run");

  expect(homeOf(host)).toEqual({ runs: "644 \n\n\n\n", ".rc": "-> @/rc" });
});

test("nothing runs before trust, and no secret or foreign directory is read", async () => {
  const config = `
- shell: [touch ~/ran]
- create: [~/open]
- link:
    ~/.plain: rc
    ~/.asked: { path: rc, if: touch ~/ran }
    ~/$MY_TOKEN: rc
    ~/listed: { path: ~/*, glob: true, create: true }
`;
  const install = "X=$(touch ~/ran)\ndotbot -c install.conf.yaml\n";
  const { host } = await withConfig(config, { rc: "", install }, "");
  await host.dot("apply", { env: { MY_TOKEN: "hunter2" } });

  expect(homeOf(host)).toEqual({ ".plain": "-> @/rc", open: "755/" });
  const { stdout } = await host.ok("repo trust --dry-run");
  expect(stdout).toContain("the command `touch ~/ran`");
  expect(stdout).toContain("the condition `touch ~/ran`");
});

test.each([
  ["link:\n  ~/.rc: rc\n", "line 1: it must be a list of tasks"],
  ["- link:\n  - ~/.rc: rc\n", 'line 1: "link" has a wrong value'],
  ["- link:\n    ~/.rc: { type: copy }\n", 'line 2: "copy" is not allowed here'],
  ["- create:\n    ~/d:\n      mode: 755\n", 'line 3: "mode" has a wrong value'],
])("a mistake in %j names its line", async (config, message) => {
  await expect(withConfig(config)).rejects.toThrow(message);
});

describe("which configs", () => {
  const linking = (name) => `- link: { ~/.${name}: rc }\n`;
  const linked = async (host) => {
    await host.ok("apply");
    return Object.keys(homeOf(host));
  };

  test("the install script gives the config, the base directory and variables", async () => {
    const install = `#!/bin/sh
HERE="$(cd "$(dirname "$0")" && pwd)"
export PLACE="$HOME/.place"
"$HERE/vendor/dotbot/bin/dotbot" -d "$HERE/home" -c setup/links.yml "$@"
if on_a_laptop; then dotbot -c laptop.conf.yaml; fi
`;
    const host = await machine();
    const files = { install, "setup/links.yml": "- link: { $PLACE: rc }\n", "home/rc": "" };
    await host.addRepo("dotfiles", { ...files, "laptop.conf.yaml": linking("laptop") });

    expect((await host.ok("apply")).stderr).toContain("uses laptop.conf.yaml here");
    expect(homeOf(host)).toEqual({ ".place": "-> @/home/rc" });
  });

  test("--config repeats, moves with the repo, and replaces the former list", async () => {
    const host = await machine();
    const files = { rc: "", "a.conf.yaml": linking("a"), "b.conf.yaml": linking("b") };
    await expect(host.addRepo("first", files)).rejects.toThrow("several dotbot configs");
    const { repo } = await host.json("repo add ~/first --config a.conf.yaml --config b.conf.yaml");
    expect(repo).toMatchObject({ config: "~/first/a.conf.yaml", packages: ["b.conf.yaml"] });
    await host.ok("repo move first ~/dotfiles");
    expect(await linked(host)).toEqual([".a", ".b"]);

    await host.ok("repo add ~/dotfiles --config a.conf.yaml");
    expect(await host.states()).toEqual({ "~/.b": "leftover" });
    const other = await host.dot("repo add ~/dotfiles --layout stow --config rc --config rc");
    expect(other.stderr).toContain("only one config");
  });

  test("meta/profiles are profiles, and each config starts from the defaults of the base", async () => {
    const host = await machine();
    await host.addRepo("dotfiles", {
      rc: "",
      "meta/base.yaml": "- defaults: { link: { relative: true } }\n",
      "meta/configs/a.yaml": `- defaults: {}\n${linking("a")}`,
      "meta/configs/b.yml": linking("b"),
      "meta/configs/c.yaml": linking("c"),
      "meta/profiles/server": "# Few\na\nb\napt-sudo\n",
    });
    expect(await host.states()).toEqual({ "~": "error" });

    await host.ok("repo add ~/dotfiles --profile server");
    expect((await host.ok("apply")).stderr).toContain("skipped the config apt-sudo");
    expect(homeOf(host)).toEqual({ ".a": "-> @/rc", ".b": "-> dotfiles/rc" });
    await host.ok("repo add ~/dotfiles --package c");
    expect(await linked(host)).toEqual([".a", ".b", ".c"]);
  });

  test("repo discover names the layout, unless the repo is marked as a mirror", async () => {
    const host = await machine({
      "~/dotfiles/.install.conf.yaml": linking("a"),
      "~/.dots/install.conf.yaml": linking("a"),
      "~/.dots/dot.yaml": "",
    });
    expect((await host.json("repo discover")).repos).toMatchObject([
      { path: "~/.dots", layout: "mirror" },
      { path: "~/dotfiles", layout: "dotbot" },
    ]);
  });
});
