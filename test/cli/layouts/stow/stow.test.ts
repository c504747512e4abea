import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { REPOS } from "../../../support/repos/stow.js";

const PACKAGES = { "vim/.vimrc": "set number\n", "git/.config/git/config": "[user]\n" };

test.each([
  [
    "packages that share directories",
    ".bashrc .config/git/README.md .config/git/config .config/nvim/init.lua .config/nvim/lua/key maps.lua .local/bin/hello",
  ],
  ["a package's own ignore list", ".mutt/setup .muttrc .tmux.conf LICENSE notes.md"],
  ["options in .stowrc", ".cmd .gitconfig .profile"],
  ["dot- names", ".zshenv .zshrc bin/.hidden"],
  ["the repo as one package", ".config/foot/foot.ini .zshrc"],
  ["the repo as ~/.config", ".config/foot/foot.ini .config/nvim/init.lua"],
  ["packages for ~/.config", ".config/foot/foot.ini .config/nvim/init.lua"],
  ["packages in a folder", ".gitconfig .zshrc"],
])("the targets of %s", async (name, targets) => {
  const laptop = await machine();
  await laptop.addRepo("src/dotfiles", REPOS[name].files);

  expect(
    Object.keys(await laptop.states())
      .map((path) => path.slice(2))
      .join(" "),
  ).toBe(targets);
});

test("new links are relative, one a file, and dot- holds for directories too", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", { "foot/dot-config/foot/foot.ini": "font=mono\n" });
  await laptop.ok("apply");

  expect(laptop.link("~/.config/foot/foot.ini")).toBe(
    "../../dotfiles/foot/dot-config/foot/foot.ini",
  );
});

test("a source that is a link within the repo still leads to its file", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", REPOS["links within the repo"].files);
  await laptop.ok("apply");

  expect(laptop.read("~/.editorrc")).toBe("shared\n");
  expect(await laptop.states()).toEqual({});
});

test("only the stowed packages count, also one that is stowed later", async () => {
  const laptop = await machine({ "~/.vimrc": { link: "dotfiles/vim/.vimrc" } });
  await laptop.addRepo("dotfiles", PACKAGES);
  expect(await laptop.states("--all")).toEqual({ "~/.vimrc": "ok" });

  laptop.remove("~/.vimrc");
  laptop.symlink("~/.config/git", "../dotfiles/git/.config/git");
  expect(await laptop.states("--all")).toEqual({
    "~/.vimrc": "missing",
    "~/.config/git/config": "ok",
  });
});

test("a package that is all conflict is not forgotten once the others are applied", async () => {
  const laptop = await machine({ "~/.vimrc": "mine\n" });
  await laptop.addRepo("dotfiles", PACKAGES);
  await laptop.dot("apply");

  expect(await laptop.states()).toEqual({ "~/.vimrc": "conflict" });
});

test("a dot- name in a folded tree stays as stow left it", async () => {
  const laptop = await machine({ "~/.config": { link: "dotfiles/zsh/dot-config" } });
  await laptop.addRepo("dotfiles", { "zsh/dot-config/zsh/dot-zshrc": "bindkey -v\n" });

  expect(await laptop.states("--all")).toEqual({ "~/.config/zsh/dot-zshrc": "ok" });
});

test("a second package unfolds a directory instead of landing in the first", async () => {
  const laptop = await machine({ "~/.config": { link: "dotfiles/git/.config" } });
  const files = { ...PACKAGES, "foot/.config/foot/foot.ini": "font=mono\n" };
  const repo = await laptop.addRepo("dotfiles", files, "--package git --package foot");
  await laptop.ok("apply");

  expect(laptop.read("~/.config/foot/foot.ini")).toBe("font=mono\n");
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await laptop.states()).toEqual({});
});

test("a clash, a glob for a pattern and an empty submodule each spoil only their own files", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", {
    ...PACKAGES,
    "linux/.profile": "linux\n",
    "mac/.profile": "mac\n",
    "tmux/.stow-local-ignore": "*.md\n",
    "tmux/.tmux.conf": "set -g mouse on\n",
    "vim/.vim/pack": { link: "nowhere" },
    ".gitmodules": '[submodule "theme"]\n\tpath = vim/.vim/theme\n',
  });
  repo.folder("vim/.vim/theme").fill({});

  expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
  expect(await laptop.states()).toEqual({
    "~/.profile": "error",
    "~/.tmux.conf": "error",
    "~/.vim/theme": "error",
  });
  expect((await laptop.dot("drift")).stdout).toContain('line 1: cannot read "*.md"');
});

test("a mistyped package is refused", async () => {
  const laptop = await machine();
  laptop.folder("~/dotfiles").fill(PACKAGES);

  const { error } = await laptop.json("repo add ~/dotfiles --package vmi");
  expect(error).toMatchObject({ code: "unknown-package", hint: 'did you mean "vim"?' });
});

test("track picks the package of a file's neighbours, or one named after its program", async () => {
  const laptop = await machine({
    "~/.vimrc": { link: "dotfiles/vim/.vimrc" },
    "~/.config/git/config": { link: "../../dotfiles/git/.config/git/config" },
    "~/.config/git/ignore": "*.o\n",
    "~/.config/foot/themes/dark": "dark\n",
    "~/.tmux.conf": "set -g mouse on\n",
    "~/.zshrc": "mine\n",
  });
  const repo = await laptop.addRepo("dotfiles", { ...PACKAGES, "zsh/.zprofile": "not stowed\n" });
  await laptop.ok("track ~/.config/git/ignore ~/.config/foot ~/.tmux.conf ~/.zshrc");

  expect(repo.git("ls-files", "--others").split("\n")).toEqual([
    "foot/.config/foot/themes/dark",
    "git/.config/git/ignore",
    "tmux/.tmux.conf",
    "zsh-extra/.zshrc",
  ]);
  expect(laptop.link("~/.tmux.conf")).toBe("dotfiles/tmux/.tmux.conf");
  expect(Object.values(await laptop.states("--all"))).toEqual(Array(6).fill("ok"));
});

test("mv keeps a file in its package, with dot- where the repo has that", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", { "term/dot-tmux.conf": "set -g mouse on\n" });
  await laptop.ok("apply");
  await laptop.ok("mv ~/.tmux.conf ~/.config/tmux/tmux.conf");

  expect(repo.read("term/dot-config/tmux/tmux.conf")).toBe("set -g mouse on\n");
  expect(await laptop.states("--all")).toEqual({ "~/.config/tmux/tmux.conf": "ok" });
});

test("untrack notes the file in the package's ignore list, and track takes the note back", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", { ...PACKAGES, "vim/README.md": "about\n" });
  await laptop.ok("apply");
  await laptop.ok("untrack ~/.vimrc");

  expect(laptop.link("~/.vimrc")).toBeNull();
  expect(repo.read("vim/.stow-local-ignore")).toContain("\n^/\\.vimrc$\n");
  expect(await laptop.states()).toEqual({});

  await laptop.ok("track ~/.vimrc");
  expect(repo.read("vim/.stow-local-ignore")).not.toContain("vimrc");
  expect(laptop.link("~/.vimrc")).toBe("dotfiles/vim/.vimrc");
});

test.each(["--template ~/.netrc", "--method copy ~/.netrc", "~/.gitignore"])(
  "track %s is refused, and nothing changes",
  async (line) => {
    const laptop = await machine({ "~/.netrc": "machine x\n", "~/.gitignore": "*.o\n" });
    await laptop.addRepo("dotfiles", PACKAGES);
    const before = laptop.tree();

    expect(await laptop.dot(`track ${line}`)).toMatchObject({ exit: 2 });
    expect(laptop.tree()).toEqual(before);
  },
);

test("in a folded home, track, repo move and dropping a package keep every link sound", async () => {
  const laptop = await machine({
    "~/.config": { link: "dotfiles/git/.config" },
    "~/.vimrc": { link: "dotfiles/vim/.vimrc" },
    "~/.tmux.conf": "set -g mouse on\n",
  });
  await laptop.addRepo("dotfiles", PACKAGES);
  await laptop.ok("track ~/.tmux.conf");
  await laptop.ok("mv ~/.vimrc ~/.config/vim/vimrc");
  await laptop.ok("repo move dotfiles ~/src/files");
  expect(await laptop.states()).toEqual({});
  expect(laptop.read("~/.config/vim/vimrc")).toBe("set number\n");

  await laptop.ok("repo add ~/src/files --package vim --package git");
  await laptop.ok("clean");
  expect(laptop.exists("~/.tmux.conf")).toBe(false);
  expect(laptop.read("~/src/files/tmux/.tmux.conf")).toBe("set -g mouse on\n");
});
