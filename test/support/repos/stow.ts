/** Stow repos, with the arguments that their owner would give to stow in them. */
export const REPOS = {
  "packages that share directories": {
    stow: ["bash", "git", "vim", "bin"],
    files: {
      "README.md": "my files\n",
      "bash/.bashrc": "set -o vi\n",
      "bash/README.md": "only at the top of a package\n",
      "bash/LICENSE.txt": "free\n",
      "bash/.bashrc~": "backup\n",
      "git/.config/git/config": "[user]\n",
      "git/.config/git/README.md": "deeper down it is a file like any other\n",
      "vim/.config/nvim/init.lua": "-- init\n",
      "vim/.config/nvim/lua/key maps.lua": "-- keys\n",
      "bin/.local/bin/hello": { content: "#!/bin/sh\n", mode: 0o755 },
    },
  },
  "a package's own ignore list": {
    stow: ["mail", "tmux"],
    files: {
      "mail/.stow-local-ignore":
        "# replaces the defaults\n.*\\.md   # notes\n^/setup\n\\.mutt/cache\ndraft\\#[[:digit:]]+\n",
      "mail/.muttrc": "set sort=threads\n",
      "mail/LICENSE": "no longer ignored\n",
      "mail/notes.md": "notes\n",
      "mail/draft#12": "draft\n",
      "mail/setup/run.sh": "run\n",
      "mail/.mutt/setup": "not at the top\n",
      "mail/.mutt/cache/headers": "cache\n",
      "tmux/.tmux.conf": "set -g mouse on\n",
      "tmux/notes.md": "another package's list does not hold here\n",
      "tmux/.gitignore": "plugins\n",
    },
  },
  "options in .stowrc": {
    stow: ["base", "work"],
    files: {
      ".stowrc":
        "--target=$HOME\n--ignore=\\.md --ignore setup.sh\n--override=\\.gitconfig\n--defer=\\.profile\n",
      "base/.gitconfig": "home\n",
      "base/.profile": "base\n",
      "base/.cmd": "ends in md, but not in .md\n",
      "base/notes.md": "notes\n",
      "work/.gitconfig": "work\n",
      "work/.profile": "work\n",
      "work/my-setup.sh": "the pattern matches the end\n",
    },
  },
  "dot- names": {
    stow: ["--dotfiles", "zsh"],
    files: {
      "zsh/dot-zshrc": "bindkey -v\n",
      "zsh/.zshenv": "plain\n",
      "zsh/bin/dot-hidden": "deep\n",
    },
  },
  "the repo as one package": {
    stow: ["."],
    files: {
      ".stow-local-ignore": "\\.git\nREADME\\.md\nscripts\n",
      "README.md": "about\n",
      "scripts/install.sh": "install\n",
      ".zshrc": "bindkey -v\n",
      ".config/foot/foot.ini": "font=mono\n",
    },
  },
  "the repo as ~/.config": {
    stow: ["."],
    files: {
      ".stowrc": "--target=~/.config\n--ignore=.stowrc\n",
      "foot/foot.ini": "font=mono\n",
      "nvim/init.lua": "-- init\n",
    },
  },
  "packages for ~/.config": {
    stow: ["foot", "nvim"],
    files: {
      ".stowrc": "--target=../.config\n",
      "foot/foot/foot.ini": "font=mono\n",
      "nvim/nvim/init.lua": "-- init\n",
    },
  },
  "packages in a folder": {
    stow: ["git", "zsh"],
    files: {
      ".stowrc": "--dir=./home\n--target=~\n",
      "home/git/.gitconfig": "[user]\n",
      "home/zsh/.zshrc": "bindkey -v\n",
      "scripts/install.sh": "install\n",
    },
  },
  "links within the repo": {
    stow: ["vim"],
    files: {
      "vim/.vimrc": "set number\n",
      "vim/.config/nvim/init.vim": { link: "../../.vimrc" },
      "vim/.editorrc": { link: "../editorrc" },
      editorrc: "shared\n",
    },
  },
};
