import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

const COPY = "dotfiles/.config/shallow-backup.json";
const LIVE = "~/.config/shallow-backup.json";
const FONTS = process.platform === "darwin" ? "~/Library/Fonts" : "~/.local/share/fonts";

function backup(dotfiles = {}, files = {}) {
  const config = {
    backup_path: "~/backup",
    dotfiles: {
      ".bashrc": {},
      ".config/git": {},
      ".pypirc": {},
      ".config/shallow-backup.json": {},
      ...dotfiles,
    },
    "root-gitignore": ["dotfiles/.pypirc"],
    "dotfiles-gitignore": [".ssh"],
    config_mapping: {
      "/Users/someone/.atom": "atom",
      "/.config/Code/User/settings.json": "vscode/settings",
    },
    lowest_supported_version: "5.0.0a",
  };
  return {
    [COPY]: JSON.stringify(config, null, 4),
    "dotfiles/.bashrc": "set -o vi\n",
    "dotfiles/.config/git/config": "[user]\n",
    "dotfiles/.unlisted": "not in the config\n",
    "dotfiles/README.md": "about\n",
    "configs/atom/init.js": "// init\n",
    "configs/vscode/settings": "{}\n",
    "fonts/Mono.ttf": "glyphs",
    "packages/npm_list.txt": "left-pad\n",
    ...files,
  };
}

async function applied(files = backup(), flags = "") {
  const laptop = await machine();
  const repo = await laptop.addRepo("backup", files, flags);
  await laptop.ok("apply");
  return { laptop, repo };
}

test("a new machine gets copies of the listed dotfiles, the mapped configs and the fonts", async () => {
  const { laptop } = await applied();

  expect(await laptop.states("--all")).toEqual({
    "~/.atom/init.js": "ok",
    "~/.bashrc": "ok",
    "~/.config/Code/User/settings.json": "ok",
    "~/.config/git/config": "ok",
    [LIVE]: "ok",
    [`${FONTS}/Mono.ttf`]: "ok",
  });
  expect(laptop.link("~/.bashrc")).toBeNull();
});

test.each([
  ["arrays", '{"dotfiles": [".bashrc"], "dotfolders": [".vim"], "default-gitignore": []}'],
  ["INI", "[USER]\nbackup_path = /Users/someone/backup\n"],
])("with an old config of %s, all of dotfiles/ is deployed", async (_, config) => {
  const laptop = await machine();
  const files = {
    ".shallow-backup": config,
    ".vim/rc": "",
    ".zshrc": "",
    ".gitignore": "",
    "img/a.png": "",
  };
  laptop.folder("~/backup/dotfiles").fill(files);
  await laptop.ok("repo add ~/backup");

  expect(Object.keys(await laptop.states())).toEqual([
    "~/.shallow-backup",
    "~/.vim/rc",
    "~/.zshrc",
  ]);
});

test("conditions and absolute paths wait for trust", async () => {
  const laptop = await machine();
  const hosts = laptop.outside.path("etc/hosts");
  const files = backup(
    {
      ".here": { reinstall_condition: "[[ 1 = 1 ]]" },
      ".there": { reinstall_condition: "false" },
      [hosts]: {},
    },
    { "dotfiles/.here": "", "dotfiles/.there": "", [`dotfiles/:${hosts.slice(1)}`]: "::1\n" },
  );
  await laptop.addRepo("backup", files);
  await laptop.dot("apply");
  expect(await laptop.states()).toEqual({
    "~/.here": "error",
    "~/.there": "error",
    [hosts]: "error",
  });

  await laptop.ok("repo add ~/backup --trust");
  await laptop.ok("apply");
  expect([laptop.exists("~/.here"), laptop.exists("~/.there")]).toEqual([true, false]);
  expect(laptop.outside.read("etc/hosts")).toBe("::1\n");
});

test("save writes back in the layout, except where backup_condition says no", async () => {
  const { laptop, repo } = await applied(
    backup({ ".bashrc": { backup_condition: "false" } }),
    "--trust",
  );
  laptop.fill({
    "~/.bashrc": "edited\n",
    "~/.config/Code/User/settings.json": "[]\n",
    "~/.atom/new": "new\n",
  });
  await laptop.dot("save --orphans");

  expect(repo.git("status", "--porcelain")).toBe(" M configs/vscode/settings\n?? configs/atom/new");
});

test("track lists a path in the live config and its copy alike, and knows a font", async () => {
  const { laptop, repo } = await applied();
  laptop.fill({
    "~/.zshrc": "z\n",
    "~/.config/git/ignore": "*.o\n",
    [`${FONTS}/Serif.otf`]: "glyphs",
  });
  const before = JSON.parse(laptop.read(LIVE));
  await laptop.ok(`track ~/.zshrc ~/.config/git/ignore ${FONTS}/Serif.otf`);

  const after = { ...before, dotfiles: { ...before.dotfiles, ".zshrc": {} } };
  expect(laptop.read(LIVE)).toBe(JSON.stringify(after, null, 4));
  expect(repo.read(COPY)).toBe(laptop.read(LIVE));
  expect(repo.git("ls-files", "--others")).toBe(
    "dotfiles/.config/git/ignore\ndotfiles/.zshrc\nfonts/Serif.otf",
  );
  expect(await laptop.states()).toEqual({});

  await laptop.ok("undo");
  expect(JSON.parse(laptop.read(LIVE))).toEqual(before);
  expect(await laptop.states()).toEqual({ "~/.config/git/ignore": "orphan" });
});

test("a private file keeps its mode on another machine", async () => {
  const { laptop, repo } = await applied();
  laptop.write("~/.netrc", "machine example.org\n", 0o600);
  await laptop.ok("track ~/.netrc");
  repo.commit();

  const desktop = await machine();
  desktop.git("clone", "--quiet", repo.root, "backup");
  await desktop.ok("repo add ~/backup");
  await desktop.ok("apply");
  expect(desktop.mode("~/.netrc")).toBe(0o600);
});

test("untrack and mv edit the config", async () => {
  const { laptop, repo } = await applied();
  await laptop.ok("untrack ~/.bashrc ~/.atom/init.js");
  await laptop.ok("mv ~/.config/git ~/.config/vcs");
  await laptop.ok("mv ~/.config/Code/User/settings.json ~/.config/Code/User/mine.json");

  const config = JSON.parse(repo.read(COPY));
  expect(Object.keys(config.dotfiles)).toEqual([
    ".config/vcs",
    ".pypirc",
    ".config/shallow-backup.json",
  ]);
  expect(config.config_mapping[laptop.path("~/.config/Code/User/mine.json")]).toBe(
    "vscode/settings",
  );
  expect(repo.read("dotfiles/.config/vcs/config")).toBe("[user]\n");
  expect(laptop.read("~/.bashrc")).toBe("set -o vi\n");
  expect(await laptop.states()).toEqual({});
});

test("an empty dotfiles submodule is an error, and makes no leftovers", async () => {
  const { laptop, repo } = await applied(
    backup({}, { ".gitmodules": '[submodule "d"]\npath = dotfiles\n' }),
  );
  repo.remove("dotfiles");
  repo.folder("dotfiles").fill({});

  expect(new Set(Object.values(await laptop.states()))).toEqual(new Set(["error"]));
});

test("a source outside the repo is skipped, and an unknown key is named", async () => {
  const laptop = await machine({ "~/secret": "mine\n" });
  await laptop.addRepo("backup", {
    [COPY]: '{"config_mapping": {"~/.leak": "../../secret"}, "dotfile": {}}',
  });

  const { stdout, stderr } = await laptop.dot("drift");
  expect(stdout).not.toContain(".leak");
  expect(stderr).toContain("leads out of the repo");
  expect(stderr).toContain('unknown key "dotfile"; did you mean "dotfiles"?');
});

test.each([
  ['{\n"dotfiles": {},\n}', "line 3: this is not valid JSON"],
  ['{"dotfiles": {".vimrc": {"backup_condition": 1}}}', "dotfiles..vimrc.backup_condition: "],
])("the config %j is refused", async (config, message) => {
  const laptop = await machine({ [`~/backup/${COPY}`]: config });

  expect((await laptop.json("repo add ~/backup")).error.message).toContain(message);
});

test("the backup and reinstall flags work on one part, with no repo add first", async () => {
  const files = backup();
  const laptop = await machine({ [LIVE]: files[COPY] });
  const repo = laptop.folder("~/backup").fill(files);
  await laptop.ok("--no-splash --reinstall-dots");
  expect(Object.keys(await laptop.states())).toEqual(
    ["~/.atom/init.js", "~/.config/Code/User/settings.json", `${FONTS}/Mono.ttf`].sort(),
  );

  await laptop.ok("--reinstall-configs");
  laptop.fill({
    "~/.bashrc": "edited\n",
    "~/.pypirc": "[pypi]\n",
    "~/.atom/init.js": "edited\n",
    [`${FONTS}/New.otf`]: "glyphs",
  });
  await laptop.ok("--backup-dots --no-new-backup-path-prompt");
  await laptop.ok("--backup-fonts");
  expect(repo.read("dotfiles/.bashrc")).toBe("edited\n");
  expect(repo.read("dotfiles/.pypirc")).toBe("[pypi]\n");
  expect(repo.read("fonts/New.otf")).toBe("glyphs");
  expect(repo.read("configs/atom/init.js")).toBe("// init\n");
});

test("sync commits a nested dotfiles repo and then its parent, without what the lists name", async () => {
  const laptop = await machine();
  const repo = laptop.folder("~/backup").fill(backup({ ".ssh": {} }));
  const nested = repo.folder("dotfiles");
  for (const folder of [nested, repo]) {
    folder.git("init", "--quiet", "--initial-branch=main");
    folder.commit();
  }
  await laptop.ok("repo add ~/backup --trust");
  await laptop.ok("apply");
  laptop.fill({ "~/.bashrc": "edited\n", "~/.pypirc": "[pypi]\n", "~/.ssh/config": "Host *\n" });
  await laptop.ok("--backup-dots");
  await laptop.ok("sync");

  expect(nested.git("show", "--name-only", "--format=")).toBe(".bashrc");
  expect(repo.git("rev-parse", "HEAD:dotfiles")).toBe(nested.git("rev-parse", "HEAD"));
  expect(nested.read(".ssh/config")).toBe("Host *\n");
});

test("the config can be read back after it has stored a mode of four digits", async () => {
  const host = await machine({ "~/.shared/notes": "x\n" });
  await host.addRepo("backup", { [COPY]: '{ "dotfiles": {} }\n' });
  host.chmod("~/.shared", 0o1750);

  await host.ok("track ~/.shared/notes");

  expect(host.read(`~/backup/${COPY}`)).toContain('".shared": "1750"');
  expect(await host.states()).toEqual({});
});
