import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";
import { config, executable, files, fixtures } from "../support/repos/dotdrop.js";

/** Debian's Python comes first, since it is the one with Jinja2. */
const debian = () => machine({}, { env: { PATH: `/usr/bin:${process.env.PATH}` } });

function dotdrop(host, verb, ...flags) {
  const name = host.exists("~/dots/config.toml") ? "config.toml" : "config.yaml";
  const args = [verb, ...flags, "--no-banner", "--profile=laptop", `--cfg=${name}`];
  const options = { cwd: host.path("~/dots"), env: host.env, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync("dotdrop", args, options);
  expect({ status, stdout, stderr }).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("[ERR]"),
  });
}

async function installedByDotdrop(repo) {
  const host = await debian();
  await host.addRepo("dots", repo, "--trust");
  dotdrop(host, "install", "--force");
  return host;
}

const python = {
  "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc }"], {
    settings: "func_file: [functions.py]\nfilter_file: [filters.py]",
  }),
  "functions.py": `
from os.path import join
from jinja2 import pass_environment
def version():
    print("noise")
    return (3, 2)
def sizes(base, factor=1): return {2: base * factor, 1: None}
@pass_environment
def inlined(env, name): return env.get_template(name).render().strip()
`,
  "filters.py": "def quoted(text, mark): return mark + text + mark\n",
  "dotfiles/part": "{{@@ 6 * 7 @@}} {{@@ join('c', 'd') | quoted('*') @@}}\n",
  "dotfiles/rc":
    "{{@@ version() >= (3, 1) @@}} {{@@ sizes(1.5, factor=2) @@}} {{@@ join('a', 'b') | quoted('\"') @@}} {{@@ inlined('part') @@}}\n",
};

test.each([...Object.entries(fixtures), ["Python functions and filters", { repo: python }]])(
  "dotdrop and dot give the same tree, and dotdrop's shows no drift: %s",
  async (_, { repo }) => {
    const theirs = await installedByDotdrop(repo);
    const ours = await debian();
    await ours.addRepo("dots", repo, "--trust");
    await ours.ok("apply");

    expect(files(ours)).toEqual(files(theirs));
    expect(await theirs.states()).toEqual({});
  },
);

test("scripts in a directory show no drift, whichever mode this dotdrop gives them", async () => {
  const host = await installedByDotdrop({
    "config.yaml": config(["d_bin: { src: bin, dst: ~/bin }"]),
    "dotfiles/bin/plain": executable("#!/bin/sh\n"),
    "dotfiles/bin/tagged": executable("#!/bin/sh\necho {{@@ profile @@}}\n"),
  });

  expect(await host.states()).toEqual({});
});

test("a linked child that is a symlink out of the repo shows no drift", async () => {
  const host = await installedByDotdrop({
    "config.yaml": config(["d_bin: { src: bin, dst: ~/bin, link: link_children }"]),
    "dotfiles/bin/shell": { link: "/bin/sh" },
    "dotfiles/bin/elsewhere": { link: "/opt/not/installed" },
  });

  expect(await host.states()).toEqual({});
});

test.each(["profiles, variables and imports", "TOML"])(
  "dotdrop accepts dot's edits: %s",
  async (name) => {
    const host = await installedByDotdrop(fixtures[name].repo);
    const [first] = Object.keys(fixtures[name].home);
    host.fill({
      ".netrc": { content: "machine example\n", mode: 0o600 },
      ".notes": "{{@@ raw @@}}\n",
      ".app/one": "1\n",
      ".app/two": "2\n",
      ".vim/vimrc": "set number\n",
    });
    await host.ok("track ~/.netrc ~/.notes ~/.app");
    await host.ok("track --link-dir ~/.vim");
    await host.ok(`untrack ~/${first} ~/.app/two`);
    await host.ok("mv ~/.netrc ~/.config/netrc");
    const before = files(host);

    dotdrop(host, "compare");
    for (const path of [".config/netrc", ".notes", ".app/one", ".vim"]) host.remove(path);
    dotdrop(host, "install", "--force");
    expect(files(host)).toEqual(before);
  },
);
