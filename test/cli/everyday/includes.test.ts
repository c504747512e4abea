// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

const FILES = [".x/a", ".x/b.sh", ".x/c.sh", ".x/my file", ".config/x/a"];

test.each([
  [".bashrc", "[ -f ~/.x/a ] && . ~/.x/a # ~/.x/b.sh\n# source ~/.x/c.sh", [".x/a"]],
  [".bashrc", 'if true; then source "$HOME/.x/my file"; fi\r\n', [".x/my file"]],
  [".bashrc", 'echo "it\'s no source ~/.x/a"\n\\. ${HOME}/.x/b.sh', [".x/b.sh"]],
  [".bashrc", 'for f in ~/.x/*.sh; do\n  [ -r "$f" ] && source "$f"\ndone', [".x/b.sh", ".x/c.sh"]],
  [".bashrc", 'for f in ~/.x/{a,b.sh,none}; do . "$f"; done', [".x/a", ".x/b.sh"]],
  [".bashrc", 'export D="$HOME/.x"\nsource "$D"/a\nsource $UNKNOWN/.x/b.sh', [".x/a"]],
  [
    ".bashrc",
    'source "${XDG_CONFIG_HOME:-$HOME/.config}/x/a"; . "${NONE:-$HOME}/.x/a"',
    [".config/x/a", ".x/a"],
  ],
  [".bashrc", 'source "$(dirname "${BASH_SOURCE[0]}")/.x/a"\nsource <(touch ~/ran)', [".x/a"]],
  [".zshrc", "for f (~/.x/*.sh(N)) source $f", [".x/b.sh", ".x/c.sh"]],
  [".config/fish/config.fish", "test -f ~/.x/a; and source ~/.x/a", [".x/a"]],
  [
    ".gitconfig",
    '[Include]\n\tpath = .x/a ; c\n[includeIf "gitdir:~/[w]/"] path = "~/.x/my file"\n[x]\npath = ~/.x/c.sh\n[core]\nexcludesFile = ~/.x/b.sh',
    [".x/a", ".x/b.sh", ".x/my file"],
  ],
  [
    ".tmux.conf",
    "source-file -q ~/.x/a\nif-shell 'true' 'source $HOME/.x/b.sh'\n# source ~/.x/c.sh",
    [".x/a", ".x/b.sh"],
  ],
  [
    ".ssh/config",
    'Include ../.x/*.sh "~/.x/my file"\n#Include ~/.x/a',
    [".x/b.sh", ".x/c.sh", ".x/my file"],
  ],
])("discover follows %s: %j", async (name, text, included) => {
  const laptop = await machine({
    ...Object.fromEntries(FILES.map((file) => [file, ""])),
    [name]: text,
  });
  const { apps } = await laptop.json("discover");
  expect(apps.map((app) => app.included)).toEqual([included.map((file) => `~/${file}`)]);
  expect(laptop.exists("ran")).toBe(false);
});

test("track --app takes the whole chain, and leaves other people's programs", async () => {
  const laptop = await machine({
    ".zshenv": "ZDOTDIR=~/.zsh\n. ~/.cargo/env",
    ".zsh/.zshrc": "source $ZDOTDIR/aliases\nsource ~/.framework/init.zsh\nsource ~/.local.zsh",
    ".zsh/aliases": "source ~/.zsh/.zshrc\nsource /etc/passwd",
    ".local.zsh": "",
    ".cargo/env": "",
    ".framework/.git/HEAD": "",
    ".framework/init.zsh": "source ~/.framework/more.zsh",
  });
  expect((await laptop.ok("discover")).stdout).toContain("zsh also loads ~/.cargo, ~/.framework");
  expect((await laptop.ok("track ~/.zshenv")).stderr).toMatch(
    /loads ~\/.local.zsh, .*dot track --app zsh/,
  );
  await laptop.ok("ignore ~/.local.zsh");
  expect((await laptop.json("discover")).apps).toMatchObject([
    { name: "zsh", paths: ["~/.zsh/.zshrc", "~/.zsh/aliases"] },
  ]);
  await laptop.ok("track --app zsh");
  expect((await laptop.json("list")).entries.map(({ path }) => path)).toEqual([
    "~/.zsh/.zshrc",
    "~/.zsh/aliases",
    "~/.zshenv",
  ]);
  expect((await laptop.json("discover")).apps).toEqual([]);
});

test("--unmanaged lists every other dotfile, and a directory once if no repo has a part of it", async () => {
  const files = [
    ".vimrc",
    ".odd",
    ".ignored",
    ".ssh/config",
    ".ssh/known_hosts",
    ".config/a/1",
    ".config/a/2",
    ".local/bin/x",
    ".cache/x",
    "notes.txt",
  ];
  const laptop = await machine(Object.fromEntries(files.map((file) => [file, ""])));
  await laptop.ok("track ~/.vimrc ~/.ssh/config");
  await laptop.ok("ignore ~/.ignored");
  const { stdout } = await laptop.ok("discover --unmanaged");
  expect(stdout).toBe("~/.config/a\n~/.local/bin\n~/.odd\n~/.ssh/known_hosts\n");
  await laptop.ok("track --stdin", { input: stdout });
  expect((await laptop.json("discover --unmanaged")).entries).toEqual([]);
});
