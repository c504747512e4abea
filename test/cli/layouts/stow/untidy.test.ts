import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const VIM = { "vim/.vimrc": "set number\n" };

test("a ledger behind a folded ~/.local is no source, and is never committed", async () => {
  const laptop = await machine({ "~/.local": { link: "dotfiles/tools/.local" } });
  const repo = await laptop.addRepo("dotfiles", { "tools/.local/bin/hello": "#!/bin/sh\n" });

  expect(await laptop.states("--all")).toEqual({ "~/.local/bin/hello": "ok" });
  await laptop.ok("sync");
  expect(repo.git("ls-files").trim()).toBe("tools/.local/bin/hello");

  laptop.write("~/.local/state/dot/.gitignore", "*\n");
  expect((await laptop.ok("drift")).stderr).toBe("");
});

test("mv within a folded directory leaves it folded", async () => {
  const laptop = await machine({ "~/.config/foot": { link: "../dotfiles/foot/.config/foot" } });
  await laptop.addRepo("dotfiles", { "foot/.config/foot/old.ini": "font=mono\n" });
  await laptop.ok("mv ~/.config/foot/old.ini ~/.config/foot/themes/new.ini");

  expect(laptop.link("~/.config/foot")).toBe("../dotfiles/foot/.config/foot");
  expect(await laptop.states("--all")).toEqual({ "~/.config/foot/themes/new.ini": "ok" });

  await laptop.ok("undo");
  expect(await laptop.states("--all")).toEqual({ "~/.config/foot/old.ini": "ok" });
});

test("a link into an empty submodule waits for it", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", {
    ...VIM,
    ".gitmodules": '[submodule "kit"]\n\tpath = .kit\n',
    "vim/.gvimrc": { link: "../.kit/gvimrc" },
    "vim/.exrc": "set ai\n",
    "git/.gitconfig": "[user]\n",
    "zsh/.zshrc": "bindkey -v\n",
  });
  repo.write(".kit/.git", "");
  await laptop.dot("apply");
  expect(await laptop.states()).toEqual({ "~/.gvimrc": "error" });

  repo.write(".kit/gvimrc", "set guifont=mono\n");
  await laptop.ok("apply");
  expect(laptop.read("~/.gvimrc")).toBe("set guifont=mono\n");
});

test("packages are found under home/, and in any folder from which one is stowed", async () => {
  const fresh = await machine();
  await fresh.addRepo("dotfiles", { Makefile: "all:\n", "home/vim/.vimrc": "set number\n" });
  expect(await fresh.states()).toEqual({ "~/.vimrc": "new" });

  const stowed = await machine({ "~/.vimrc": { link: "dotfiles/linux/vim/.vimrc" } });
  await stowed.addRepo("dotfiles", { "linux/vim/.vimrc": "set number\n", "mac/vim/.vimrc": "" });
  expect(await stowed.states("--all")).toEqual({ "~/.vimrc": "ok" });
});

test("a folder that is probably no package is named until the packages are chosen", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", { ...VIM, "tools/bin/hello": "hi\n", "setup/run.sh": "run\n" });
  expect((await laptop.dot("drift")).stderr).toMatch(/^warning: setup: .*--package/);

  await laptop.ok("repo add ~/dotfiles --package vim --package tools");
  expect((await laptop.dot("drift")).stderr).toBe("");
});

test("a repo that was stowed with -t ~/.config says so", async () => {
  const laptop = await machine({ "~/.config/foot": { link: "../dotfiles/foot" } });
  await laptop.addRepo("dotfiles", { "foot/foot.ini": "font=mono\n" });
  expect((await laptop.dot("drift")).stderr).toContain("--target ~/.config");

  await laptop.ok("repo add ~/dotfiles --target ~/.config");
  expect(await laptop.states("--all")).toEqual({ "~/.config/foot/foot.ini": "ok" });
});
