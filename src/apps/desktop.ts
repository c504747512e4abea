import { type Apps, linux, mac, preferences } from "./app.js";

export const WINDOW_MANAGERS: Apps = {
  i3: { title: "i3", places: [linux("~/.config/i3"), linux("~/.i3"), linux("~/.config/i3status")] },
  sway: { title: "Sway", places: [linux("~/.config/sway"), linux("~/.config/swaylock")] },
  hyprland: { title: "Hyprland", places: [linux("~/.config/hypr")] },
  niri: { title: "niri", places: [linux("~/.config/niri")] },
  bspwm: { title: "bspwm", places: [linux("~/.config/bspwm"), linux("~/.config/sxhkd")] },
  awesome: { title: "awesome", places: [linux("~/.config/awesome")] },
  qtile: { title: "Qtile", places: [linux("~/.config/qtile")], leaveOut: ["__pycache__/"] },
  openbox: { title: "Openbox", places: [linux("~/.config/openbox")] },
  xmonad: {
    title: "xmonad",
    places: [linux("~/.xmonad/xmonad.hs"), linux("~/.config/xmonad/xmonad.hs")],
  },
  aerospace: { title: "AeroSpace", places: [mac("~/.aerospace.toml"), mac("~/.config/aerospace")] },
  yabai: { title: "yabai", places: [mac("~/.yabairc"), mac("~/.config/yabai")] },
  skhd: { title: "skhd", places: [mac("~/.skhdrc"), mac("~/.config/skhd")] },
  rectangle: { title: "Rectangle", places: [preferences("com.knollsoft.Rectangle")] },
};

export const DESKTOP: Apps = {
  fonts: {
    title: "User fonts",
    places: [
      { linux: "~/.local/share/fonts", darwin: "~/Library/Fonts" },
      { linux: "~/.fonts", darwin: "~/Library/Fonts" },
    ],
    leaveOut: [".uuid", "fonts.dir", "fonts.scale", "fonts.cache-*"],
  },
  fontconfig: { title: "Fontconfig", places: ["~/.config/fontconfig"] },
  x11: {
    title: "X11",
    places: ["~/.xinitrc", "~/.xprofile", "~/.Xresources", "~/.Xmodmap", "~/.XCompose"],
  },
  gtk: {
    title: "GTK",
    places: [
      linux("~/.gtkrc-2.0"),
      linux("~/.config/gtk-3.0/settings.ini"),
      linux("~/.config/gtk-4.0/settings.ini"),
    ],
    rewrites: { "settings.ini": { format: "ini", localKeys: ["Settings.gtk-xft-dpi"] } },
  },
  waybar: { title: "Waybar", places: [linux("~/.config/waybar")], leaveOut: ["__pycache__/"] },
  polybar: { title: "Polybar", places: [linux("~/.config/polybar")], leaveOut: ["__pycache__/"] },
  rofi: { title: "Rofi", places: [linux("~/.config/rofi")] },
  dunst: { title: "Dunst", places: [linux("~/.config/dunst")] },
  picom: { title: "picom", places: [linux("~/.config/picom"), linux("~/.config/picom.conf")] },
  karabiner: {
    title: "Karabiner-Elements",
    places: [mac("~/.config/karabiner")],
    leaveOut: ["/automatic_backups/"],
  },
  hammerspoon: { title: "Hammerspoon", places: [mac("~/.hammerspoon")] },
};
