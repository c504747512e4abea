import { script } from "../hosts.js";

export const [VIMRC, APP] = ["set number\n", "theme = dark\n"];

/** What every fixture below deploys. */
export const HOME = { "~/.vimrc": VIMRC, "~/.config/app/settings": APP };

/** The command that a fixture's `commands` run. */
const COMMAND = "touch ~/ran";

const dotdrop = ({ keys = ["f_vimrc", "f_app"], actions = "[]" } = {}) => `config:
  dotpath: dotfiles
actions:
  mark: ${COMMAND}
dotfiles:
  f_vimrc: { src: vimrc, dst: ~/.vimrc, actions: ${actions} }
  f_app: { src: config/app/settings, dst: ~/.config/app/settings }
profiles:
  laptop: { dotfiles: [${keys}] }
  desktop: { include: [laptop] }
`;

const BACKUP_CONFIG = "dotfiles/.config/shallow-backup.json";
const backup = (vimrc) =>
  JSON.stringify({ dotfiles: { ".vimrc": vimrc, ".config/app/settings": {} } }, null, 4);

const dotbot = (links) =>
  `- defaults:\n    link: { create: true }\n- link:\n${links.map((it) => `    ${it}\n`).join("")}`;
const DOTBOT_LINKS = ["~/.vimrc: vimrc", "~/.config/app/settings: app/settings"];

const IN_HOME = {
  isBare: true,
  sources: [".vimrc", ".config/app/settings"],
  broken: { index: "not an index" },
  refuses: ["track --template"],
};

/**
 * One small repo for each layout, for the tests that all layouts share.
 *
 * - `sources`: where the repo keeps the two files of HOME.
 * - `files`: what else it holds.
 * - `without`: the changes, besides deleting its source, after which it has no ~/.vimrc.
 * - `broken`: the changes after which its config cannot be read.
 * - `commands`: the changes after which it runs COMMAND; null if the layout has no commands.
 * - `isBare`: it is a git directory at `place`, and each file in home is its own source.
 * - `initFlags`: what `init` must be told, where the remote's files do not show the layout.
 * - `refuses`: the commands that the layout cannot carry out.
 */
export const FIXTURES = {
  mirror: {
    sources: [".vimrc", ".config/app/settings"],
    broken: { "dot.yaml": "files: [\n" },
    commands: { "dot.yaml": `setup:\n  mark: { run: ${COMMAND} }\n` },
  },
  dotdrop: {
    sources: ["dotfiles/vimrc", "dotfiles/config/app/settings"],
    files: { "config.yaml": dotdrop() },
    without: { "config.yaml": dotdrop({ keys: ["f_app"] }) },
    broken: { "config.yaml": "dotfiles: [\n" },
    commands: { "config.yaml": dotdrop({ actions: "[mark]" }) },
  },
  "shallow-backup": {
    sources: ["dotfiles/.vimrc", "dotfiles/.config/app/settings"],
    files: { [BACKUP_CONFIG]: backup({}) },
    without: { [BACKUP_CONFIG]: backup(undefined) },
    broken: { [BACKUP_CONFIG]: "{" },
    commands: { [BACKUP_CONFIG]: backup({ reinstall_condition: COMMAND }) },
    refuses: ["track --template"],
  },
  dotfilesrc: {
    sources: ["vimrc", "config/app/settings"],
    files: { ".dotfilesrc": "[dotfiles]\npackages = ['config', 'config/app']\n" },
    broken: { ".dotfilesrc": "[dotfiles]\npackages = [\n" },
    commands: null,
    refuses: ["track --template"],
  },
  stow: {
    sources: ["base/.vimrc", "base/.config/app/settings"],
    broken: { ".stowrc": "--ignore=(\n" },
    commands: null,
    refuses: ["track --template"],
  },
  chezmoi: {
    sources: ["dot_vimrc", "dot_config/app/settings"],
    files: { ".chezmoiignore": "README.md\n" },
    broken: { ".chezmoiignore": "{{ if\n" },
    commands: { "run_mark.sh": script(COMMAND) },
  },
  dotbot: {
    sources: ["vimrc", "app/settings"],
    files: { "install.conf.yaml": dotbot(DOTBOT_LINKS) },
    without: { "install.conf.yaml": dotbot(DOTBOT_LINKS.slice(1)) },
    broken: { "install.conf.yaml": "- link: [\n" },
    commands: { "install.conf.yaml": `${dotbot(DOTBOT_LINKS)}- shell:\n    - ${COMMAND}\n` },
    refuses: ["track --template"],
  },
  rcm: {
    sources: ["vimrc", "config/app/settings"],
    files: { rcrc: 'EXCLUDES="rcrc"\n' },
    broken: { rcrc: 'EXCLUDES="rcrc\n' },
    commands: { rcrc: `EXCLUDES="rcrc"\nTAGS=$(${COMMAND})\n`, "hooks/post-up": script(COMMAND) },
    refuses: ["track --template"],
  },
  bare: {
    ...IN_HOME,
    place: "~/.cfg",
    initFlags: "--layout bare",
    commands: null,
  },
  yadm: {
    ...IN_HOME,
    place: "~/.local/share/yadm/repo.git",
    initFlags: "--layout yadm",
    commands: { ".config/yadm/bootstrap": script(COMMAND) },
  },
};
