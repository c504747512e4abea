import { machine } from "./machine.js";

const FILES = {
  "~/.bashrc": "alias l=ls\n",
  "~/.gitconfig": "[user]\n",
  "~/.tmux.conf": "set -g mouse on\n",
  "~/.vimrc": "set number\n",
};

/**
 * The laptop has an unsaved edit and a stray file, the desktop has saved a change and dropped a
 * file, and the server has taken neither. The laptop has heard from both.
 */
export async function threeHosts() {
  const laptop = await machine({ ...FILES, "~/.config/nvim/init.lua": "-- init\n" });
  laptop.outside.git("init", "--quiet", "--bare", "--initial-branch=main", "remote.git");
  const remote = laptop.outside.path("remote.git");
  await laptop.ok(["track", ...Object.keys(FILES), "~/.config/nvim"]);
  await laptop.ok(`repo remote ${remote}`);
  await laptop.ok("sync");

  const desktop = await machine({}, { name: "desktop" });
  const server = await machine({}, { name: "server" });
  for (const host of [desktop, server]) {
    await host.ok(`init ${remote} --apply --trust`);
    await host.ok("sync");
  }
  desktop.write("~/.gitconfig", "[user]\nname = me\n");
  await desktop.ok("untrack --delete ~/.tmux.conf");
  await desktop.ok("sync --save");

  laptop.write("~/.vimrc", "set nonumber\n");
  laptop.write("~/.config/nvim/stray.lua", "");
  await laptop.ok("sync");
  return laptop;
}
