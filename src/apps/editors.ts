import { joinPath } from "../model/paths.js";
import { type App, type Apps, conventional, mac } from "./app.js";

const ELECTRON_STATE = [
  ...[
    "/*Cache*",
    "/*Storage",
    "/*storage",
    "/logs/",
    "/Crashpad/",
    "/Backups/",
    "/Service Worker/",
  ],
  ...["/Cookies*", "/Network*", "/Trust Tokens*", "/TransportSecurity", "/machineid", "/*.lock"],
];

/** The rest of `User` is workspace state, edit history and extensions' own storage. */
const likeVsCode = (title: string, folder: string): App => ({
  title,
  places: ["settings.json", "keybindings.json", "tasks.json", "snippets"].map((name) =>
    conventional(`${folder}/User/${name}`),
  ),
  rewrites: {
    "settings.json": {
      format: "json",
      localKeys: ["window.zoomLevel", "remote.SSH.remotePlatform"],
    },
  },
  state: [
    [conventional(folder), ELECTRON_STATE],
    [
      conventional(`${folder}/User`),
      ["workspaceStorage/", "globalStorage/", "/History/", "/sync/"],
    ],
  ],
});

const EMACS_STATE = [
  ...[
    "/elpa/",
    "/straight/",
    "/eln-cache/",
    "/auto-save-list/",
    "/transient/",
    "/url/",
    "/.cache/",
  ],
  ...["/history", "/recentf", "/places", "*.elc"],
];

export const EDITORS: Apps = {
  vim: {
    title: "Vim",
    places: ["~/.vimrc", "~/.gvimrc", "~/.vim", "~/.config/vim"],
    leaveOut: [
      ...["/plugged/", "/bundle/", "/pack/", "/undo*/", "/swap/", "/backup/", "/view/", "/tmp/"],
      ...[".netrwhist", "*viminfo", "*.spl"],
      "node_modules/",
    ],
  },
  neovim: {
    title: "Neovim",
    places: ["~/.config/nvim"],
    leaveOut: [
      "/plugged/",
      "/pack/",
      "/undo*/",
      "packer_compiled.lua",
      ".netrwhist",
      "*.spl",
      "*.log",
      "node_modules/",
    ],
  },
  emacs: {
    title: "Emacs",
    places: [
      "~/.emacs",
      ...(["~/.emacs.d", "~/.config/emacs"] as const).flatMap((directory) =>
        ["init.el", "early-init.el", "custom.el", "config.org", "snippets"].map((name) =>
          joinPath(directory, name),
        ),
      ),
    ],
    leaveOut: ["*.elc"],
    state: [
      ["~/.emacs.d", EMACS_STATE],
      ["~/.config/emacs", EMACS_STATE],
    ],
  },
  doom: { title: "Doom Emacs", places: ["~/.doom.d", "~/.config/doom"], leaveOut: ["*.elc"] },
  spacemacs: { title: "Spacemacs", places: ["~/.spacemacs"] },
  helix: { title: "Helix", places: ["~/.config/helix"], leaveOut: ["/runtime/grammars/"] },
  kakoune: { title: "Kakoune", places: ["~/.config/kak"], leaveOut: ["/plugins/"] },
  micro: {
    title: "micro",
    places: ["~/.config/micro"],
    leaveOut: ["/buffers/", "/backups/", "/plug/", "log.txt"],
  },
  nano: { title: "nano", places: ["~/.nanorc", "~/.config/nano"] },
  vscode: likeVsCode("Visual Studio Code", "Code"),
  vscodium: likeVsCode("VSCodium", "VSCodium"),
  cursor: likeVsCode("Cursor", "Cursor"),
  sublime: {
    title: "Sublime Text",
    places: [
      conventional("sublime-text/Packages/User", "Sublime Text/Packages/User"),
      conventional("sublime-text-3/Packages/User", "Sublime Text 3/Packages/User"),
      conventional("sublime-text-2/Packages/User", "Sublime Text 2/Packages/User"),
    ],
    leaveOut: [
      ...["*.last-run", "*.cache", "*.ca-list", "*.ca-certs", "*ca-bundle*"],
      ...["GitHub.sublime-settings", "sftp_servers/"],
      "__pycache__/",
    ],
  },
  zed: {
    title: "Zed",
    places: ["settings.json", "keymap.json", "tasks.json", "snippets", "themes"].map((name) =>
      joinPath("~/.config/zed", name),
    ),
    rewrites: { "settings.json": { format: "json", localKeys: ["ssh_connections"] } },
  },
  xcode: {
    title: "Xcode",
    places: ["CodeSnippets", "FontAndColorThemes", "KeyBindings"].map((name) =>
      mac(`~/Library/Developer/Xcode/UserData/${name}`),
    ),
  },
  ideavim: { title: "IdeaVim", places: ["~/.ideavimrc"] },
  editorconfig: { title: "EditorConfig", places: ["~/.editorconfig"] },
};
