import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { aliasFor, bareHome, remoteWith, withProgram } from "../../../support/repos/bare.js";

const FILES = {
  ".vimrc": "set number\n",
  "bin/hello": { content: "echo hello\n", mode: 0o755 },
  ".exrc": { link: ".vimrc" },
};
const TOKEN = `token = ghp_${"a1B2c3D4e5".repeat(3)}a1B2c3\n`;

test("a git directory whose work tree is home is found, and a remote is not", async () => {
  const { host, url } = await bareHome(FILES);
  host.git("clone", "--quiet", "--bare", url, "dotfiles.git");

  expect((await host.json("repo discover")).repos).toMatchObject([
    { path: "~/.cfg", layout: "bare", name: "cfg" },
  ]);
  expect(await host.states()).toEqual({});
  expect((await host.json("list")).entries).toHaveLength(3);
});

test("an uncommitted change is modified, and only apply --force drops it", async () => {
  const { host, git, status } = await bareHome(FILES);
  host.write("~/.vimrc", "set list\n");
  host.chmod("~/bin/hello", 0o644);
  host.remove("~/.exrc");
  git("add", ".vimrc");

  expect(await host.states()).toEqual({
    "~/.vimrc": "modified",
    "~/bin/hello": "modified",
    "~/.exrc": "missing",
  });
  expect((await host.dot("diff ~/.vimrc")).stdout).toMatch(/^.set number$/m);
  expect(await host.dot("apply")).toMatchObject({ exit: 1 });
  expect([host.read("~/.vimrc"), host.link("~/.exrc")]).toEqual(["set list\n", ".vimrc"]);

  await host.ok("apply --force");
  expect(status()).toBe("");
  await host.ok("undo");
  expect(status()).toBe("M  .vimrc\n M bin/hello");
});

test("what the user commits with git is the repo's version, also if dot never saw it", async () => {
  const { host, git } = await bareHome(FILES);
  await host.ok("drift");
  host.write("~/.vimrc", "set list\n");
  git("commit", "--quiet", "--all", "--message", "List");
  host.write("~/.vimrc", "set hidden\n");
  expect(await host.states()).toEqual({ "~/.vimrc": "modified" });

  await host.ok("apply --force");
  expect(host.read("~/.vimrc")).toBe("set list\n");
  git("reset", "--quiet", "HEAD~");
  expect(await host.states()).toEqual({ "~/.vimrc": "modified" });
  expect((await host.ok("history ~/.vimrc")).stdout).toContain("Change files");
});

test.each([
  ["save", "M  .vimrc"],
  ["track ~/.config/app", ' M .vimrc\nA  ".config/app/a b"'],
  ["untrack ~/bin", " M .vimrc\nD  bin/hello"],
  ["untrack --delete ~/bin/hello", " M .vimrc\nD  bin/hello"],
  ["mv ~/.vimrc ~/.config/vimrc", "RM .vimrc -> .config/vimrc"],
])("%s changes the index, and undo takes that back", async (command, expected) => {
  const { host, status } = await bareHome(FILES);
  host.fill({ "~/.vimrc": "set list\n", "~/.config/app/a b": "a\n" });
  await host.ok(`${command} --dry-run`);
  expect(status()).toBe(" M .vimrc");

  await host.ok(command);
  expect(status().split("\n").sort()).toEqual(expected.split("\n").sort());
  expect(host.exists("~/bin/hello")).toBe(!command.includes("--delete"));
  expect(Object.values(await host.states())).toEqual(command === "save" ? [] : ["modified"]);

  await host.ok("undo");
  expect(status()).toBe(" M .vimrc");
  expect(await host.states()).toEqual({ "~/.vimrc": "modified" });
});

test("a file that the user takes out of git is theirs, and no leftover", async () => {
  const { host, git } = await bareHome(FILES);
  await host.ok("drift");
  git("rm", "--quiet", "--cached", ".vimrc");

  expect(await host.states()).toEqual({});
});

test("what git cannot hold is refused, and nothing changes", async () => {
  const { host, status } = await bareHome(FILES);
  host.fill({ "~/.netrc": TOKEN, "~/.inputrc": "", "~/real/rc": "", "~/linked": { link: "real" } });
  const refusal = async (line) => (await host.json(line)).error.code;

  expect(await refusal("track ~/.netrc")).toBe("secret");
  expect(await refusal("track --template ~/.inputrc")).toBe("unsupported");
  expect(await refusal("track ~/linked/rc")).toBe("unsupported");
  expect(await refusal("track ~/.cfg/config")).toBe("not-trackable");
  expect(await host.dot("git clean -fd")).toMatchObject({ exit: 2 });
  host.write("~/.cfg/index.lock", "");
  expect(await refusal("track ~/.inputrc")).toBe("busy");
  expect(status()).toBe("");
});

test("a second drift starts no git, and none looks for untracked files", async () => {
  const { host } = await bareHome(FILES);
  const log = host.outside.path("log");
  withProgram(host, "git", `echo "$*" >> ${log}; PATH=\${PATH#*:} exec git "$@"`);
  // No cache trusts a file that was written a moment ago.
  await setTimeout(50);
  await host.ok("drift");
  expect(host.outside.read("log")).toMatch(/^status .*--untracked-files=no/m);

  host.outside.remove("log");
  await host.ok("drift");
  expect(host.outside.exists("log")).toBe(false);
});

test("init leaves a file that is in the way as a conflict, which sync does not commit", async () => {
  const host = await machine({ "~/.vimrc": "mine\n" });
  const url = remoteWith(host, FILES);
  await host.ok(`init ${url} --layout bare --trust`);
  expect(await host.states()).toEqual({
    "~/.vimrc": "conflict",
    "~/.exrc": "new",
    "~/bin/hello": "new",
  });

  expect(await host.dot("sync")).toMatchObject({ exit: 1 });
  const git = aliasFor(host, "~/.local/share/dot/repo.git");
  expect(git("status", "--porcelain")).toBe(" M .vimrc");
  expect(git("rev-list", "--count", "HEAD")).toBe("1");
  expect([host.read("~/.vimrc"), host.mode("~/bin/hello")]).toEqual(["mine\n", 0o755]);
});

test("a clone that was never checked out is taken with --layout bare", async () => {
  const host = await machine();
  host.git("clone", "--quiet", "--bare", remoteWith(host, FILES), ".cfg");
  await host.ok("repo add ~/.cfg --layout bare");
  await host.ok("apply");

  expect(aliasFor(host)("status", "--porcelain", "-uno")).toBe("");
});

test("edit saves what it changes", async () => {
  const { host, status } = await bareHome(FILES);
  await host.ok("edit ~/.vimrc", { env: { EDITOR: "perl -pi -e s/number/list/" } });

  expect([status(), await host.states()]).toEqual(["M  .vimrc", {}]);
});

test("discover takes a tracked folder named dotfiles for no repo of its own", async () => {
  const { host } = await bareHome({ ".config/dotfiles/aliases": "a\n" });
  expect((await host.json("repo discover")).repos.map(({ path }) => path)).toEqual(["~/.cfg"]);
});

test("a deleted file is missing, and is not counted among what sync would commit", async () => {
  const { host } = await bareHome({ ".a": "a\n", ".b": "b\n" });
  host.remove("~/.a");
  expect((await host.dot("drift")).stdout).not.toContain("uncommitted");
  host.write("~/.b", "edited\n");
  expect((await host.dot("drift")).stdout).toContain("1 uncommitted change");
});
