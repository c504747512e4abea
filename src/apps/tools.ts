import { type Apps, conventional } from "./app.js";

/**
 * No row lists a file that is mostly credentials, such as `.npmrc`, `.netrc` or gh's `hosts.yml`.
 */
export const DEVELOPMENT: Apps = {
  git: {
    title: "Git",
    places: ["~/.gitconfig", "~/.gitignore_global", "~/.gitmessage", "~/.config/git"],
    leaveOut: ["credentials"],
    includes: "git",
  },
  gh: { title: "GitHub CLI", places: ["~/.config/gh/config.yml"] },
  lazygit: { title: "lazygit", places: [conventional("lazygit/config.yml")] },
  tig: { title: "Tig", places: ["~/.tigrc", "~/.config/tig/config"] },
  jj: { title: "Jujutsu", places: ["~/.jjconfig.toml", "~/.config/jj/config.toml"] },
  mercurial: { title: "Mercurial", places: ["~/.hgrc", "~/.config/hg/hgrc"] },
  ssh: {
    title: "OpenSSH",
    places: ["~/.ssh/config", "~/.ssh/config.d"],
    leaveOut: ["id_*", "*.pem", "*.key"],
    includes: "ssh",
  },
  gnupg: {
    title: "GnuPG",
    places: ["~/.gnupg/gpg.conf", "~/.gnupg/gpg-agent.conf", "~/.gnupg/dirmngr.conf"],
    state: [["~/.gnupg", ["/random_seed", "*.lock"]]],
  },
  aws: { title: "AWS CLI", places: ["~/.aws/config"] },
  k9s: {
    title: "K9s",
    places: [conventional("k9s")],
    leaveOut: ["/clusters/", "/screen-dumps/", "/benchmarks/", "*.log"],
  },
  cargo: {
    title: "Cargo",
    places: ["~/.cargo/config.toml"],
    state: [["~/.cargo", ["/registry/", "/git/", "/bin/", ".package-cache*", ".global-cache"]]],
  },
  pip: { title: "pip", places: ["~/.config/pip/pip.conf", "~/.pip/pip.conf"] },
  ipython: {
    title: "IPython",
    places: ["~/.ipython/profile_default/ipython_config.py", "~/.ipython/profile_default/startup"],
    state: [["~/.ipython", ["history.sqlite*", "db/", "log/", "pid/", "security/"]]],
    leaveOut: ["__pycache__/"],
  },
  ruby: { title: "Ruby", places: ["~/.gemrc", "~/.irbrc", "~/.pryrc"] },
  mise: { title: "mise", places: ["~/.config/mise/config.toml"] },
  asdf: { title: "asdf", places: ["~/.asdfrc", "~/.tool-versions"] },
  gdb: {
    title: "GDB",
    places: ["~/.gdbinit", "~/.config/gdb"],
    leaveOut: ["*history", "__pycache__/"],
  },
  psql: { title: "psql", places: ["~/.psqlrc"] },
  sqlite: { title: "SQLite", places: ["~/.sqliterc"] },
};

export const TOOLS: Apps = {
  curl: { title: "curl", places: ["~/.curlrc"] },
  wget: { title: "Wget", places: ["~/.wgetrc"] },
  bat: { title: "bat", places: ["~/.config/bat"] },
  ripgrep: { title: "ripgrep", places: ["~/.ripgreprc", "~/.config/ripgrep"] },
  fd: { title: "fd", places: ["~/.config/fd"] },
  htop: { title: "htop", places: ["~/.config/htop/htoprc"] },
  btop: { title: "btop", places: ["~/.config/btop"], leaveOut: ["btop.log*"] },
  ranger: {
    title: "ranger",
    places: ["~/.config/ranger"],
    leaveOut: ["/bookmarks", "/history", "/tagged", "__pycache__/"],
  },
  lf: { title: "lf", places: ["~/.config/lf"] },
  yazi: { title: "Yazi", places: ["~/.config/yazi"] },
  mutt: {
    title: "Mutt and NeoMutt",
    places: ["~/.muttrc", "~/.neomuttrc", "~/.config/mutt/muttrc", "~/.config/neomutt/neomuttrc"],
  },
  mpv: {
    title: "mpv",
    places: ["~/.config/mpv"],
    leaveOut: ["/watch_later/", "/shader_cache/", "*.log"],
  },
  zathura: { title: "zathura", places: ["~/.config/zathura"] },
};
