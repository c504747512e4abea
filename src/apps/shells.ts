import { type Apps, conventional, preferences } from "./app.js";

export const SHELLS: Apps = {
  bash: {
    title: "Bash",
    places: ["~/.bashrc", "~/.bash_profile", "~/.bash_login", "~/.bash_logout", "~/.bash_aliases"],
    includes: "shell",
  },
  sh: { title: "POSIX shell", places: ["~/.profile", "~/.aliases"], includes: "shell" },
  zsh: {
    title: "Zsh",
    places: ["~/.zshrc", "~/.zshenv", "~/.zprofile", "~/.zlogin", "~/.zlogout", "~/.config/zsh"],
    leaveOut: ["*history", ".histfile", ".zcompdump*", ".zcompcache/", "*.zwc", ".zsh_sessions/"],
    includes: "shell",
  },
  fish: {
    title: "fish",
    places: ["~/.config/fish"],
    leaveOut: ["fish_variables*", "fishd.*"],
    includes: "shell",
  },
  nushell: {
    title: "Nushell",
    places: [conventional("nushell")],
    leaveOut: ["history.*", "plugin.msgpackz"],
  },
  tcsh: { title: "tcsh", places: ["~/.tcshrc", "~/.cshrc"], includes: "shell" },
  xonsh: { title: "xonsh", places: ["~/.xonshrc", "~/.config/xonsh"], leaveOut: ["__pycache__/"] },
  readline: { title: "Readline", places: ["~/.inputrc"] },
  starship: { title: "Starship", places: ["~/.config/starship.toml"] },
  powerlevel10k: { title: "Powerlevel10k", places: ["~/.p10k.zsh"] },
  atuin: { title: "Atuin", places: ["~/.config/atuin/config.toml"] },
  direnv: { title: "direnv", places: ["~/.direnvrc", "~/.config/direnv"], leaveOut: ["allow/"] },
};

export const TERMINALS: Apps = {
  alacritty: { title: "Alacritty", places: ["~/.config/alacritty", "~/.alacritty.toml"] },
  kitty: { title: "kitty", places: ["~/.config/kitty"], leaveOut: ["*.bak", "__pycache__/"] },
  wezterm: { title: "WezTerm", places: ["~/.wezterm.lua", "~/.config/wezterm"] },
  ghostty: {
    title: "Ghostty",
    places: ["~/.config/ghostty", conventional("ghostty", "com.mitchellh.ghostty")],
  },
  foot: { title: "foot", places: ["~/.config/foot"] },
  konsole: {
    title: "Konsole",
    places: ["~/.config/konsolerc", "~/.local/share/konsole"],
    rewrites: { konsolerc: { format: "ini", localKeys: ["MainWindow"] } },
  },
  terminator: { title: "Terminator", places: ["~/.config/terminator"], leaveOut: ["__pycache__/"] },
  terminal: { title: "Terminal.app", places: [preferences("com.apple.Terminal")] },
  iterm2: { title: "iTerm2", places: [preferences("com.googlecode.iterm2")] },
  tmux: {
    title: "tmux",
    places: ["~/.tmux.conf", "~/.config/tmux"],
    leaveOut: ["/plugins/", "/resurrect/"],
    includes: "tmux",
    state: [["~/.tmux", ["/plugins/", "/resurrect/"]]],
  },
  screen: { title: "GNU Screen", places: ["~/.screenrc"] },
  zellij: { title: "Zellij", places: ["~/.config/zellij"] },
};
