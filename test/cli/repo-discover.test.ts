import { linkSync } from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const SHAPES = [
  ["mirror", ".vimrc bin/hello .config/git/config README.md"],
  ["mirror", ".vimrc .zshrc templates/.editorrc"],
  ["mirror", "dot.yaml .stowrc .dotfilesrc"],
  ["mirror", "bin/hello bin/.gitkeep notes/todo"],
  ["mirror", ".bashrc dotfiles/x fonts/a.ttf"],
  ["mirror", ".dotfilesrc .bashrc"],
  ["stow", "vim/.vimrc git/.gitconfig wallpaper/a.png .gitignore .editorconfig README.md"],
  ["stow", "zsh/dot-zshrc"],
  ["stow", "dotfiles/.vimrc"],
  ["stow", "dotfiles/.vimrc fonts/.local/share/fonts/a.ttf"],
  ["stow", "packages/vim/.vimrc packages/git/.gitconfig tools/x"],
  ["stow", ".stow-local-ignore .zshrc"],
  ["shallow-backup", "dotfiles/.vimrc packages/brew_list.txt"],
  ["shallow-backup", "dotfiles/.vimrc fonts/a.ttf"],
  ["shallow-backup", "dotfiles/.config/shallow-backup.conf"],
];

test("each shape of repo is told from the others", async () => {
  const laptop = await machine();
  const pathOf = (index) => `~/src/dotfiles-${String(index).padStart(2, "0")}`;
  for (const [index, [, names]] of SHAPES.entries()) {
    for (const name of names.split(" ")) laptop.write(`${pathOf(index)}/${name}`, "");
  }

  const { repos } = await laptop.json("repo discover");
  expect(repos.map(({ layout }, index) => [layout, SHAPES[index][1]])).toEqual(SHAPES);
});

test("repos are found by name, by another tool's config and by links, and nothing is added", async () => {
  const laptop = await machine({
    "~/src/Work Dotfiles/.gitconfig": "[user]\n",
    "~/src/project/.gitignore": "",
    "~/.dotfiles.d/10-setup": "",
    "~/.dotfiles/HEAD": "",
    "~/.dotfiles/objects/pack": "",
    "~/.dotfiles/refs/heads": "",
    "~/.dotfilesrc": "[dotfiles]\nrepository = ~/etc\n",
    "~/etc/exrc": "",
    "~/far/away/.git/HEAD": "",
    "~/far/away/vim/.vimrc": "",
    "~/.vimrc": { link: "far/away/vim/.vimrc" },
  });
  linkSync(laptop.path("~/src/Work Dotfiles/.gitconfig"), laptop.path("~/.gitconfig"));
  await laptop.addRepo("dotfiles", { ".zshrc": "" });

  expect((await laptop.json("repo discover")).repos).toMatchObject([
    { path: "~/dotfiles", layout: "mirror", name: "dotfiles" },
    { path: "~/etc", layout: "dotfilesrc", name: null },
    { path: "~/far/away", layout: "stow", name: null },
    { path: "~/src/Work Dotfiles", layout: "mirror", method: "hardlink" },
  ]);
  expect((await laptop.ok("repo discover")).stdout).toContain(
    "dot repo add ~/'src/Work Dotfiles' --method hardlink",
  );
  expect((await laptop.json("repo list")).repos).toHaveLength(1);
});
