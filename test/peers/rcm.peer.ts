// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { script } from "../support/hosts.js";
import { machine } from "../support/machine.js";
import { deployed, REPOS } from "../support/repos/rcm.js";

async function homeWith(files, home = {}) {
  const host = await machine(home);
  const repo = host.folder("~/.dotfiles").fill(files);
  const env = { ...host.env, RCRC: repo.path("rcrc") };
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: host.home, env, encoding: "utf8", input: "" });
  return { host, repo, run };
}

test.each(Object.entries(REPOS))(
  "rcup gives the expected home, and no drift: %s",
  async (_, it) => {
    const { host, run } = await homeWith(it.files);
    run("rcup");
    await host.ok("repo add ~/.dotfiles --trust");

    expect(deployed(host)).toEqual(it.home);
    expect(await host.states()).toEqual({});
  },
);

test("a tag that only rcup's command line named is found", async () => {
  const { host, run } = await homeWith({ rcrc: "", a: "", "tag-x/a": "x", "tag-y/b": "y" });
  run("rcup", "-t", "x");
  await host.ok("repo add ~/.dotfiles");

  expect(await host.states()).toEqual({});
});

test("track stores what mkrc does", async () => {
  const files = { rcrc: "HOSTNAME=laptop TAGS=work\n" };
  const home = { "~/.a": "a", "~/.config/b/c": "c", "~/.d": "d", "~/.e": "e" };
  const [theirs, ours] = [await homeWith(files, home), await homeWith(files, home)];
  theirs.run("mkrc", ".a", ".config/b");
  theirs.run("mkrc", "-t", "work", ".d");
  theirs.run("mkrc", "-o", ".e");
  await ours.host.ok("repo add ~/.dotfiles");
  await ours.host.ok("track ~/.a ~/.config/b");
  await ours.host.ok("track --for work ~/.d");
  await ours.host.ok("track --for laptop ~/.e");

  expect(ours.repo.tree()).toEqual(theirs.repo.tree());
  expect(deployed(ours.host)).toEqual(deployed(theirs.host));
});

test("rcup makes the same home from what dot has written", async () => {
  const home = {
    "~/bin/x": "x",
    "~/.vim/.y": "y",
    "~/.a b": "a b\n",
    "~/.netrc.d/z": "netrc.d/z\n",
  };
  const { host, run } = await homeWith({ rcrc: "", old: "", "config/vim/v": "" }, home);
  await host.ok("repo add ~/.dotfiles");
  await host.ok("apply");
  await host.ok("track ~/bin/x");
  await host.ok("track --link-dir ~/.vim");
  await host.ok(["track", "--method", "copy", "~/.a b", "~/.netrc.d"]);
  await host.ok("ignore ~/.old");
  host.remove("~/.old");
  host.write("~/.dotfiles/old", "");
  const before = deployed(host);
  for (const name of Object.keys(before)) host.remove(name);
  run("rcup");

  expect(deployed(host)).toEqual(before);
});

test("hooks run as under rcup", async () => {
  const hook = script('echo "$0 in ${PWD#$HOME} $GREETING $(ls -A ~ | grep rcrc)" >> ~/log');
  const files = {
    rcrc: "export GREETING=hello\n",
    "hooks/pre-up": hook,
    "hooks/post-up/2": hook,
    "hooks/post-up/1/first": hook,
    "hooks/post-up/notes": "not executable",
    "hooks/post-down": hook,
  };
  const [theirs, ours] = [await homeWith(files), await homeWith(files)];
  theirs.run("rcup");
  await ours.host.ok("repo add ~/.dotfiles --trust");
  await ours.host.ok("apply");

  expect(ours.host.read("~/log")).toBe(theirs.host.read("~/log"));
});
