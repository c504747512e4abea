import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

const RC = `[dotfiles]
    # what stays in the repo
    ignore = [
        'README*',
        '*.bak',
        ]
    packages = ['config']
    externals = {'.bzr.log': '/dev/null', 'notes': '~/Documents/'}
`;

const REPO = {
  ".dotfilesrc": RC,
  "README.md": "about\n",
  vimrc: "set number\n",
  "vim/colors/dark.vim": "hi Normal\n",
  "config/foot/foot.ini": "font=mono\n",
  "config/starship.toml": "add_newline = false\n",
  "config/old.bak": "old\n",
};

async function applied(files = REPO) {
  const laptop = await machine();
  const repo = await laptop.addRepo("Dotfiles", files);
  await laptop.ok("apply");
  return { laptop, repo };
}

test("each name at the top, and each child of a package, is linked whole", async () => {
  const { laptop, repo } = await applied();

  expect(laptop.tree(/^(Dotfiles|\.local)$/)).toEqual({
    ".bzr.log": "-> /dev/null",
    ".notes": `-> ${laptop.path("~/Documents")}`,
    ".vim": `-> ${repo.path("vim")}`,
    ".vimrc": `-> ${repo.path("vimrc")}`,
    ".config": expect.stringMatching(/\/$/),
    ".config/foot": `-> ${repo.path("config/foot")}`,
    ".config/starship.toml": `-> ${repo.path("config/starship.toml")}`,
  });
  laptop.write("~/.vim/colors/dark.vim", "hi Comment\n");
  expect(await laptop.states()).toEqual({ "~/.vim/colors/dark.vim": "modified" });
});

test("a .dotfilesrc with CRLF and a BOM reads the same", async () => {
  const text = `\uFEFF${RC.replaceAll("\n", "\r\n")}`;
  const { laptop } = await applied({ ...REPO, ".dotfilesrc": text });

  expect([laptop.link("~/.config"), laptop.link("~/.bzr.log")]).toEqual([null, "/dev/null"]);
});

test("a .dotfilesrc whose lines end in CR is refused, with the cause", async () => {
  const laptop = await machine({ "~/Dotfiles/.dotfilesrc": RC.replaceAll("\n", "\r") });

  expect(await laptop.dot("repo add ~/Dotfiles")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("carriage returns"),
  });
});

test("an empty .dotfilesrc still marks the repo", async () => {
  const { laptop } = await applied({ ".dotfilesrc": "", zshrc: "bindkey -v\n", profile: "" });

  expect(await laptop.states("--all")).toEqual({ "~/.profile": "ok", "~/.zshrc": "ok" });
});

test("the user's file names the repo, and its settings add to the repo's", async () => {
  const laptop = await machine({
    "~/.dotfilesrc": "[dotfiles]\nrepository = ~/mine\nprefix = _\nignore = ['_old']\n",
  });
  const repo = laptop
    .folder("~/mine")
    .fill({ _vimrc: "set number\n", _old: "", _tmp: "", Makefile: "" });
  laptop.symlink("~/.vimrc", repo.path("_vimrc"));
  await laptop.ok("repo add ~/mine");
  repo.write(".dotfilesrc", "[dotfiles]\nignore = ['_tmp']\n");

  expect(await laptop.states("--all")).toEqual({ "~/.vimrc": "ok" });
  expect((await laptop.dot("drift")).stderr).toContain("list them under ignore: Makefile");
});

test("on a new machine the user's file is read from the repo, before it is linked", async () => {
  const { laptop } = await applied({
    dotfilesrc: "[dotfiles]\npackages = ['config']\n",
    "config/foot/foot.ini": "font=mono\n",
  });

  expect(laptop.link("~/.config")).toBeNull();
  expect(await laptop.states()).toEqual({});
});

test("a home linked file by file, as the tool's last version does it, shows no drift", async () => {
  const laptop = await machine({
    "~/.vimrc": { link: "files/vimrc" },
    "~/.config/foot/foot.ini": { link: "../../files/config/foot/foot.ini" },
    "~/.config/other": "not managed\n",
  });
  await laptop.addRepo("files", { vimrc: "", "config/foot/foot.ini": "", "README.md": "" });

  expect(await laptop.states("--all")).toEqual({
    "~/.vimrc": "ok",
    "~/.config/foot/foot.ini": "ok",
  });
});

test("a name that is a link within the repo still leads to its file", async () => {
  const { laptop } = await applied({ ...REPO, exrc: { link: "vimrc" } });

  expect(laptop.read("~/.exrc")).toBe("set number\n");
  expect(await laptop.states()).toEqual({});
});

test("track works at the top, in a package, and below a directory that becomes one", async () => {
  const { laptop, repo } = await applied();
  laptop.fill({
    "~/.zshrc": "z\n",
    "~/.config/git/config": "g\n",
    "~/.ssh/config": "s\n",
    "~/.ssh/id": "key\n",
  });
  await laptop.ok("track ~/.zshrc ~/.config/git ~/.ssh/config");

  expect(laptop.link("~/.zshrc")).toBe(repo.path("zshrc"));
  expect(laptop.link("~/.config/git")).toBe(repo.path("config/git"));
  expect(laptop.link("~/.ssh/config")).toBe(repo.path("ssh/config"));
  expect(repo.exists("ssh/id")).toBe(false);
  expect(repo.read(".dotfilesrc")).toBe(RC.replace("['config']", "['config', 'ssh']"));
  expect(await laptop.states()).toEqual({});
});

test("track --method symlink turns a linked directory into packages", async () => {
  const { laptop, repo } = await applied();
  await laptop.ok("track --method symlink ~/.vim");

  expect(laptop.link("~/.vim/colors/dark.vim")).toBe(repo.path("vim/colors/dark.vim"));
  expect(repo.read(".dotfilesrc")).toContain("['config', 'vim', 'vim/colors']");
  expect(await laptop.states()).toEqual({});
});

test("untrack leaves real files and a note, which track takes back", async () => {
  const { laptop, repo } = await applied();
  await laptop.ok("untrack ~/.vim ~/.vimrc");

  expect(laptop.link("~/.vim")).toBeNull();
  expect(laptop.read("~/.vim/colors/dark.vim")).toBe("hi Normal\n");
  expect(repo.read(".dotfilesrc")).toContain("        'vimrc',\n");

  await laptop.ok("track ~/.vim ~/.vimrc");
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("untrack drops an external, and mv renames a linked directory", async () => {
  const { laptop, repo } = await applied();
  await laptop.ok("untrack ~/.bzr.log");
  await laptop.ok("mv ~/.vim ~/.config/vim");

  expect(repo.read(".dotfilesrc")).toContain("externals = {'notes': '~/Documents/'}");
  expect(laptop.link("~/.config/vim")).toBe(repo.path("config/vim"));
  expect(laptop.read("~/.config/vim/colors/dark.vim")).toBe("hi Normal\n");
  expect(await laptop.states()).toEqual({});
});

test("a file without a leading dot has no place in the repo", async () => {
  const { laptop } = await applied();
  laptop.write("~/todo.txt", "rest\n");

  expect((await laptop.json("track ~/todo.txt")).error.code).toBe("unsupported");
});

test("code in a value is refused with its line, and not run", async () => {
  const laptop = await machine();
  laptop.write("~/Dotfiles/.dotfilesrc", "[dotfiles]\nignore = open('ran', 'w')\n");

  const { error } = await laptop.json("repo add ~/Dotfiles");
  expect(error.message).toBe("~/Dotfiles/.dotfilesrc, line 2: expected a quoted string");
});

test("an age identity behind a linked ~/.config is no source, and git is warned of", async () => {
  const { laptop, repo } = await applied({ ".dotfilesrc": "[dotfiles]\n", "config/a.ini": "a\n" });
  laptop.write("~/.config/dot/age.key", "private\n");

  const { stdout, stderr } = await laptop.ok("list");
  expect(stdout).not.toContain("age.key");
  expect(stderr).toContain("echo /age.key > ~/Dotfiles/config/dot/.gitignore");
  await laptop.ok("sync");
  expect(repo.git("ls-files")).not.toContain("age.key");
});
