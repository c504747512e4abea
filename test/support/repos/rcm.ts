// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
/** Sources whose content is their own name. */
const named = (...names) => Object.fromEntries(names.map((name) => [name, `${name}\n`]));

/**
 * Repos for ~/.dotfiles, each with what rcm makes of it: the source of each target, after `copy of`
 * where it is no link. The peers check these against rcup.
 */
export const REPOS = {
  "nested and hidden names": {
    files: {
      rcrc: "",
      ...named("vimrc", "config/app/a b.toml", "config/app/.hidden", ".editorconfig", "ünï"),
      ...named("hooks/lib.sh", "config/hooks/on-start", "config/tag-list", "tag-unused/zshrc"),
    },
    home: {
      ".rcrc": "rcrc",
      ".vimrc": "vimrc",
      ".ünï": "ünï",
      ".config/app/a b.toml": "config/app/a b.toml",
      ".config/hooks/on-start": "config/hooks/on-start",
      ".config/tag-list": "config/tag-list",
    },
  },
  "a host, then tags in their order, then the rest": {
    files: {
      rcrc: "HOSTNAME=ship\nTAGS='work mail absent' # in this order\n",
      ...named("a", "b", "c", "d", "host-ship/a", "host-dock/d", "tag-work/a", "tag-work/b"),
      ...named("tag-mail/b", "tag-mail/c", "tag-mail/hooks", "tag-games/d"),
    },
    home: {
      ".rcrc": "rcrc",
      ".a": "host-ship/a",
      ".b": "tag-work/b",
      ".c": "tag-mail/c",
      ".d": "d",
      ".hooks": "tag-mail/hooks",
    },
  },
  "excludes by name, by path and at the top": {
    files: {
      rcrc: 'export EXCLUDES="*.md rcrc\n  ./notes config/app/cache tmp*"\nINCLUDES=keep.md\n',
      ...named("README.md", "vim/doc.md", "vim/keep.md", "notes", "vim/notes", "vim/tmpdir/x"),
      ...named("config/app/cache/x", "config/other/cache/x"),
    },
    home: {
      ".vim/keep.md": "vim/keep.md",
      ".vim/notes": "vim/notes",
      ".config/other/cache/x": "config/other/cache/x",
    },
  },
  "an exclude for this directory": {
    files: { rcrc: 'EXCLUDES="$HOME/.dotfiles:*rc"\n', ...named("vimrc", "profile") },
    home: { ".profile": "profile" },
  },
  "an exclude for another directory": {
    files: { rcrc: 'EXCLUDES="other:*rc"\n', ...named("vimrc") },
    home: { ".rcrc": "rcrc", ".vimrc": "vimrc" },
  },
  "undotted names and linked directories": {
    files: {
      rcrc: 'UNDOTTED="bin tex*"; SYMLINK_DIRS="texmf vim/pack/*"\nEXCLUDES="*.md"\n',
      ...named("bin/tool", "local/bin/tool", "texmf/a.sty", "texmf/.hidden", "texmf/README.md"),
      ...named("vim/pack/one/start/x.vim", "vim/pack/list"),
    },
    home: {
      ".rcrc": "rcrc",
      "bin/tool": "bin/tool",
      ".local/bin/tool": "local/bin/tool",
      texmf: "texmf",
      ".vim/pack/one": "vim/pack/one",
      ".vim/pack/list": "vim/pack/list",
    },
  },
  copies: {
    files: {
      rcrc: 'COPY_ALWAYS="netrc ssh/* fonts"\nSYMLINK_DIRS=fonts\nTAGS=work\n',
      ...named("netrc", "config/netrc", "ssh/config", "tag-work/ssh/keys/work", "fonts/.uuid"),
      "ssh/agent": { content: "ssh/agent\n", mode: 0o755 },
    },
    home: {
      ".rcrc": "rcrc",
      ".netrc": "copy of netrc",
      ".config/netrc": "config/netrc",
      ".ssh/config": "copy of ssh/config",
      ".ssh/agent": "copy of ssh/agent",
      ".ssh/keys/work": "copy of tag-work/ssh/keys/work",
      ".fonts/.uuid": "copy of fonts/.uuid",
    },
  },
  "patterns that rcm's shell expands too early": {
    files: {
      rcrc: 'COPY_ALWAYS="*"\nEXCLUDES="rcrc */b"\n',
      ...named("top", "one/a", "one/b", "two/b", "two/deep/b"),
    },
    home: { ".top": "copy of top", ".one/a": "one/a", ".two/b": "two/b" },
  },
  "links in the repo": {
    files: {
      rcrc: "EXCLUDES=vendor\n",
      ...named("bashrc", "vendor/plugin/x.vim"),
      zshrc: { link: "bashrc" },
      "vim/plugin": { link: "../vendor/plugin" },
      gone: { link: "nowhere" },
      shell: { link: "/bin/sh" },
    },
    home: {
      ".rcrc": "rcrc",
      ".bashrc": "bashrc",
      ".zshrc": "zshrc",
      ".shell": "shell",
      ".vim/plugin/x.vim": "vim/plugin/x.vim",
    },
  },
  "several directories in one repo": {
    files: {
      rcrc: 'D=~/.dotfiles\nDOTFILES_DIRS="${D}/linux ${UNSET:-$HOME/absent} ~/.dotfiles/common"\nTAGS=x\n',
      ...named("linux/a", "common/tag-x/a", "common/b", "README"),
    },
    home: { ".a": "linux/a", ".b": "common/b" },
  },
  "shell code": {
    files: {
      rcrc: 'TAGS="$(echo one)"\nif true; then\n  TAGS="$TAGS two"\nfi\nEXCLUDES=`echo rcrc`\n',
      ...named("tag-one/a", "tag-two/b", "tag-three/c"),
    },
    home: { ".a": "tag-one/a", ".b": "tag-two/b" },
  },
};

/** What a home has of the repo ~/.dotfiles, in the form of `home` above. */
export function deployed(host) {
  const files = Object.entries(host.tree(/^\.dotfiles$|^\.local\/state$/))
    .filter(([, what]) => !/^\d+\/$/.test(what))
    .map(([name, what]) => [
      name,
      what.replace(`-> ${host.home}/.dotfiles/`, "").replace(/^\d+ (.*)\n$/, "copy of $1"),
    ]);
  return Object.fromEntries(files);
}
