/**
 * Dotbot repos at `~/dotfiles`. `home` is what dotbot 1.24 leaves in an empty home, with `@` for the
 * repo's path in a link. `test/peers/dotbot.peer.ts` checks that against the real tool.
 */
export const REPOS = {
  "short forms, and directories linked whole": {
    files: {
      "install.conf.yaml": `
- link:
    ~/.vimrc:
    ~/.vim: vim/
    ~/notes:
    ~/.dotfiles: ''
    $HOME/.exrc: ./vimrc
    ~/.odd: "a b/#c"
    ~/.alias: alias
`,
      vimrc: "set number\n",
      "vim/colors/dark.vim": "hi Normal\n",
      "vim/.netrwhist": "let g:x = 1\n",
      notes: "",
      "a b/#c": "odd\n",
      alias: { link: "vimrc" },
    },
    home: {
      ".vimrc": "-> @/vimrc",
      ".vim": "-> @/vim",
      notes: "-> @/notes",
      ".dotfiles": "-> @/.",
      ".exrc": "-> @/vimrc",
      ".odd": "-> @/a b/#c",
      ".alias": "-> @/alias",
    },
  },

  "options, and defaults that replace each other": {
    env: { EDITOR_NAME: "helix" },
    files: {
      "install.conf.yaml": `
- defaults: { link: { create: yes, relative: true } }
- link:
    ~/.config/git/config: git
    ~/.config/\${EDITOR_NAME}: editors/$EDITOR_NAME
    ~/.absolute: { path: git, relative: false, backup: true, canonicalize: true }
    ~/.hard: { path: hard, type: hardlink }
    ~/.local-settings: { path: not-yet, ignore-missing: true }
    ~/.here: { path: git, if: test -f hard }
    ~/.elsewhere: { path: git, if: '[ "$EDITOR_NAME" = vi ]' }
- defaults: { shell: { quiet: true } }
- link:
    ~/.first: git
    ~/.gitconfig: ~/.config/git/config
    ~/.config/git/ignore: ignore
- link:
    ~/.first: { path: ignore, relink: true }
`,
      git: "[user]\n",
      ignore: "*.o\n",
      hard: "one inode\n",
      "editors/helix/config.toml": "theme = 'dark'\n",
    },
    home: {
      ".config": "755/",
      ".config/git": "755/",
      ".config/git/config": "-> ../../dotfiles/git",
      ".config/git/ignore": "-> @/ignore",
      ".config/helix": "-> ../dotfiles/editors/helix",
      ".absolute": "-> @/git",
      ".hard": "644 one inode\n",
      ".local-settings": "-> dotfiles/not-yet",
      ".here": "-> dotfiles/git",
      ".first": "-> @/ignore",
      ".gitconfig": "-> ~/.config/git/config",
    },
  },

  globs: {
    files: {
      "install.conf.yaml": `
- defaults: { link: { glob: true, create: true } }
- link:
    ~/.config/: { path: config/*, exclude: ["config/sk?p"] }
    ~/: { path: home/**, prefix: ., exclude: ["home/**/*.md"] }
    ~/hidden: hidden/.[a-m]*
    ~/deep: deep/*/rc
    ~/.plain: config/one
    ~/none: nothing/*
`,
      "config/one": "1\n",
      "config/skip": "",
      "config/.hidden": "",
      "config/app/rc": "app\n",
      "home/zshrc": "zsh\n",
      "home/ssh/config": "Host *\n",
      "home/ssh/README.md": "",
      "home/.git-keep/file": "",
      "hidden/.bashrc": "bash\n",
      "hidden/.zshrc": "",
      "deep/a/rc": "a\n",
      "deep/b/other": "",
    },
    home: {
      ".config": "755/",
      ".config/one": "-> @/config/one",
      ".config/app": "-> @/config/app",
      ".zshrc": "-> @/home/zshrc",
      ".ssh": "755/",
      ".ssh/config": "-> @/home/ssh/config",
      hidden: "755/",
      "hidden/.bashrc": "-> @/hidden/.bashrc",
      deep: "755/",
      "deep/a": "755/",
      "deep/a/rc": "-> @/deep/a/rc",
      ".plain": "-> @/config/one",
    },
  },

  "directories and their modes": {
    files: {
      "install.conf.yaml": `
- create: [~/projects/old]
- create:
    ~/.ssh: { mode: 0700 }
    ~/projects: { mode: 0700 }
- link:
    ~/.ssh/config: ssh
    ~/.vim:
- defaults: { create: { mode: 0750 } }
- create:
    ~/.vim/undo:
    ~/tmp:
`,
      ssh: "Host *\n",
      "vim/vimrc": "",
    },
    home: {
      projects: "755/",
      "projects/old": "777/",
      ".ssh": "700/",
      ".ssh/config": "-> @/ssh",
      ".vim": "-> @/vim",
      tmp: "750/",
    },
    inRepo: { "vim/undo": "750/" },
  },

  "commands before, between and after the links": {
    files: {
      "install.conf.yaml": `
- shell:
    - [ls ~ > ~/1-before; mkdir -p ~/made; echo made > built, Prepare]
- link:
    ~/2-link: rc
    ~/made/rc: built
- shell:
    - command: test -d ~/4-tool || (mkdir ~/4-tool && cat ~/2-link > ~/3-between)
      stdout: true
- link:
    ~/4-tool/rc: rc
- shell:
    - cat ~/4-tool/rc rc > ~/5-after
    - rm ~/1-before
`,
      rc: "rc\n",
    },
    home: {
      made: "755/",
      "made/rc": "-> @/built",
      "2-link": "-> @/rc",
      "3-between": "644 rc\n",
      "4-tool": "755/",
      "4-tool/rc": "-> @/rc",
      "5-after": "644 rc\nrc\n",
    },
  },

  "JSON, and a second config that takes the defaults of the first": {
    configs: ["base.json", "hosts/work.yaml"],
    files: {
      "base.json":
        '[\n\t{"defaults": {"link": {"relative": true}}},\n\t{"link": {"~/.a": null}, "create": {"~/d": {"mode": 448}}}\n]\n',
      "hosts/work.yaml": "- link: { ~/.b: b }\n",
      a: "a\n",
      b: "b\n",
    },
    home: { ".a": "-> dotfiles/a", ".b": "-> dotfiles/b", d: "700/" },
  },
};

/** What home holds beside the repo and dot's own files, in the form of `home` above. */
export function homeOf(host) {
  const tree = Object.entries(host.tree(/^dotfiles$|^\.local$/));
  const short = (what) => what.replace(host.path("dotfiles"), "@").replace(host.home, "~");
  return Object.fromEntries(tree.map(([name, what]) => [name, short(what)]));
}

export function configFlags({ configs = [] }) {
  return configs.map((config) => `--config ${config}`).join(" ");
}

/** A config with comments and habits of its own, and what is done to it. */
export const EDITED = {
  files: {
    "install.conf.yaml": `# My dotfiles

- clean: ['~']   # dead links

- link:
    # Shells
    ~/.zshrc:                # the usual one
    ~/.bashrc:   bashrc

    ~/.vim: vim
    ~/.config/:
        glob: true
        create: true
        path: config/*

- shell:
  - ["true",   Nothing]
`,
    zshrc: "zsh\n",
    bashrc: "bash\n",
    "vim/vimrc": "set number\n",
    "config/starship.toml": "format = ''\n",
    "config/old/rc": "old\n",
  },
  async edit(host) {
    host.fill({
      "~/.inputrc": "set bell-style none\n",
      "~/.config/foot/foot.ini": "font=mono\n",
      "~/.config/git/config": "[user]\n",
      "~/.tool/init.el": ";; init\n",
      "~/.tool/.hidden": "",
      "~/bin/tools/up": { content: "#!/bin/sh\n", mode: 0o755 },
      "~/.hard": "hard\n",
      "~/.exrc": { link: ".inputrc" },
      "~/.shared": { link: host.path("Sync/shared") },
    });
    await host.ok("track ~/.inputrc ~/.config/foot ~/.config/git/config ~/.tool ~/.exrc ~/.shared");
    await host.ok("track --method symlink ~/bin");
    await host.ok("track --method hardlink ~/.hard");
    await host.ok("mv ~/.zshrc ~/.zsh/rc");
    await host.ok("mv ~/.config/old ~/.config/new");
    await host.ok("untrack --delete ~/.bashrc ~/.config/starship.toml");
  },
};
