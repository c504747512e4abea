import { execFileSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { machine } from "../support/machine.js";
import { REPOS } from "../support/repos/stow.js";

async function homeWith(files) {
  const host = await machine({ "~/.config/kept": "", "~/.local/state/kept": "" });
  const repo = host.folder("~/dotfiles").fill(files);
  const stow = (...args) => execFileSync("stow", args, { cwd: repo.root, env: host.env });
  return { host, stow };
}

/** Every file and link outside the repo, with a link's text and the file that it ends at. */
function deployed(host) {
  return Object.entries(host.tree(/^dotfiles$|^\.local\/state$/))
    .filter(([, what]) => !/^\d+\/$/.test(what))
    .map(([name, what]) => [name, what, relative(host.home, realpathSync(host.path(name)))]);
}

describe.each(Object.entries(REPOS))("%s", (_, { files, stow: args }) => {
  test("apply makes the links that stow --no-folding makes", async () => {
    const [theirs, ours] = [await homeWith(files), await homeWith(files)];
    theirs.stow("--no-folding", ...args);
    await ours.host.ok("repo add ~/dotfiles");
    await ours.host.ok("apply");

    expect(deployed(ours.host)).toEqual(deployed(theirs.host));
  });

  test.each([[[]], [["--no-folding"]]])("a home stowed with %j shows no drift", async (flags) => {
    const { host, stow } = await homeWith(files);
    stow(...flags, ...args);
    const before = deployed(host);
    await host.ok("repo add ~/dotfiles");

    expect(await host.states()).toEqual({});
    expect((await host.json("list")).entries.length).toBeGreaterThan(0);
    expect((await host.json("apply")).changes).toEqual([]);
    expect(deployed(host)).toEqual(before);
  });
});

test("stow still works after track and untrack, and can remove dot's links", async () => {
  const { host, stow } = await homeWith({ "vim/.vimrc": "set number\n", "vim/.exrc": "set ai\n" });
  stow("vim");
  host.write("~/.config/foot/foot.ini", "font=mono\n");
  await host.ok("repo add ~/dotfiles");
  await host.ok("track ~/.config/foot/foot.ini");
  await host.ok("untrack ~/.exrc");

  stow("--restow", "vim", "foot");
  expect(await host.states()).toEqual({});
  stow("--delete", "vim", "foot");
  expect(deployed(host).map(([name]) => name)).toEqual([".config/kept", ".exrc"]);
});
