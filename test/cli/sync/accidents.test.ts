import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bareRemote, gitConfig, joined, published, tipOf } from "../../support/hosts.js";
import { dotInShell, machine } from "../../support/machine.js";

const REPO = "~/.local/share/dot/repo";
const FOUR = { "~/.a": "a\n", "~/.b": "b\n", "~/.c": "c\n", "~/.d": "d\n" };

/** A filter that shifts letters. Its smudge first runs `~/smudge`, if the host has one. */
const SHIFTING = {
  "filter.shift.clean": "tr a-y b-z",
  "filter.shift.smudge": "sh -c '! test -e ~/smudge || . ~/smudge' && tr b-z a-y",
};

async function withFilter(flags, settings = { ...SHIFTING, "filter.shift.required": "true" }) {
  const env = gitConfig(settings);
  const laptop = await machine({ "~/.a": "a\n", "~/.m": "m\n", "~/.z": "y\n" }, { env });
  const remote = bareRemote();
  await laptop.ok(`track ~/.a ~/.m ~/.z ${flags}`);
  laptop.repo.write(".gitattributes", ".m filter=shift\n");
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  return { laptop, remote, env };
}

test("with the untracked cache a clone is whole, and sync deletes nothing", async () => {
  const { remote } = await published({ "~/.a": "{{@@ host @@}}\n" }, "--template");
  const before = remote.git("rev-parse", "--branches");
  const desktop = await joined(remote, "desktop", {
    env: gitConfig({ "core.untrackedCache": "true" }),
  });
  await desktop.ok("sync");
  expect([desktop.read("~/.a"), remote.git("rev-parse", "--branches")]).toEqual([
    "desktop\n",
    before,
  ]);
});

test("a checkout that was left without files is filled, and not committed", async () => {
  const { remote } = await published(FOUR);
  const desktop = await joined(remote);
  desktop.repo.git("rm", "-r", "--quiet", ".");
  await desktop.ok("sync");
  expect([tipOf(remote, ".a"), await desktop.states()]).toEqual(["a", {}]);
});

test.each([
  ["a required filter", "", undefined],
  ["a filter that is not required, behind a link", "--method symlink", SHIFTING],
])("a pull on which %s fails is rolled back, and works later", async (_, flags, settings) => {
  const { laptop, remote, env } = await withFilter(flags, settings);
  const desktop = await joined(remote, "desktop", { env });
  laptop.fill({ "~/.a": "new\n", "~/.m": "new\n", "~/.z": "new\n" });
  await laptop.ok("sync --save");
  const [files, tip] = [desktop.repo.tree(), remote.git("rev-parse", "--branches")];
  desktop.write("~/smudge", "echo the vault is locked >&2; exit 1");

  for (const _ of [1, 2]) {
    expect(await desktop.dot("sync")).toMatchObject({
      exit: 1,
      stdout: expect.stringMatching(/vault is locked/),
    });
  }
  expect([desktop.repo.tree(), remote.git("rev-parse", "--branches")]).toEqual([files, tip]);
  expect(await desktop.states()).toEqual({ [REPO]: "error" });

  desktop.remove("~/smudge");
  await desktop.ok("sync");
  expect([desktop.read("~/.m"), await desktop.states()]).toEqual(["new\n", {}]);
});

test("a pull in which dot is killed is taken back by the next command, around a later edit", async () => {
  const { laptop, remote, env } = await withFilter("--method symlink");
  const desktop = await joined(remote, "desktop", { env });
  laptop.fill({ "~/.a": "new\n", "~/.m": "new\n", "~/.z": "new\n" });
  await laptop.ok("sync");
  desktop.write("~/smudge", "kill -9 $(cat ~/pid) 0");
  const { child, done } = desktop.start("sync");
  desktop.write("~/pid", String(child.pid));
  expect((await done).signal).toBe("SIGKILL");
  expect([desktop.read("~/.a"), desktop.repo.exists(".m")]).toEqual(["new\n", false]);
  desktop.remove("~/smudge");
  desktop.write("~/.z", "edited\n");

  expect((await desktop.dot("drift")).stderr).toContain("taken back");
  expect(["~/.a", "~/.m", "~/.z"].map((it) => desktop.read(it))).toEqual([
    "a\n",
    "m\n",
    "edited\n",
  ]);
  await desktop.dot("sync");
  expect([desktop.read("~/.m"), await desktop.states()]).toEqual(["new\n", { "~/.z": "conflict" }]);
});

test("a clone whose filter fails leaves nothing behind", async () => {
  const { remote, env } = await withFilter("");
  const desktop = await machine({ "~/smudge": "exit 1" }, { name: "desktop", env });
  expect((await desktop.dot(`init ${remote.root} --apply`)).exit).toBe(2);
  expect([desktop.repo.exists(""), desktop.exists("~/.a")]).toEqual([false, false]);
});

test("a host without the filter gets an error that names it, also through an include", async () => {
  const { laptop, remote } = await withFilter("");
  laptop.repo.fill({
    ".gitattributes": ".m filter=shift\n_templates/* filter=shift\n",
    "_templates/part": "part\n",
  });
  laptop.write("~/.t", '{%@@ include "part" @@%}\n');
  await laptop.ok("track --template ~/.t");
  await laptop.ok("sync");
  const desktop = await machine({}, { name: "desktop" });
  expect((await desktop.dot(`init ${remote.root} --apply --trust`)).exit).toBe(1);

  const error = { message: expect.stringMatching(/filter shift/) };
  expect((await desktop.json("drift")).entries).toMatchObject([
    { path: "~/.m", error },
    { path: "~/.t", error },
  ]);
  expect([desktop.exists("~/.m"), desktop.exists("~/.t"), desktop.read("~/.a")]).toEqual([
    false,
    false,
    "a\n",
  ]);
});

test("a manifest in stored form makes the repo an error, and deploys nothing", async () => {
  const { laptop, remote } = await withFilter("");
  laptop.repo.fill({
    ".gitattributes": "dot.yaml filter=shift\n.m filter=shift\n",
    "dot.yaml": "method: copy\n",
  });
  await laptop.ok("sync");
  const desktop = await machine({}, { name: "desktop" });
  await desktop.dot(`init ${remote.root} --apply --trust`);
  expect((await desktop.json("drift")).entries).toMatchObject([
    { path: REPO, error: { code: "filtered" } },
  ]);
  expect(desktop.exists("~/.a")).toBe(false);
});

test("an LFS pointer is no content, even in a copy of the repo without git", async () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 1\n`;
  const laptop = await machine({ "~/dots/.font": pointer });
  await laptop.ok("repo add ~/dots");
  expect((await laptop.dot("apply")).stdout).toContain("filter lfs");
  expect(laptop.exists("~/.font")).toBe(false);
});

test("a clean filter that fails commits nothing in clear, and drift still shows the work", async () => {
  const { laptop, remote } = await withFilter("", SHIFTING);
  laptop.write("~/.m", "plain\n");
  const env = gitConfig({
    ...SHIFTING,
    "filter.shift.clean": "false",
    "filter.shift.required": "true",
  });
  expect((await laptop.dot("sync --save", { env })).exit).toBe(1);
  expect((await laptop.json("drift", { env })).repos).toMatchObject([{ uncommitted: 1 }]);
  const lax = gitConfig({ ...SHIFTING, "filter.shift.clean": "false" });
  expect((await laptop.dot("sync", { env: lax })).exit).toBe(1);
  expect(tipOf(remote, ".m")).toBe("n");
});

test("a file that is deleted by hand syncs, and so does untracking most files", async () => {
  const { laptop, remote } = await published({ ...FOUR, "~/.e": "e\n" });
  const desktop = await joined(remote);
  laptop.repo.remove(".e");
  await laptop.ok("sync");
  await laptop.ok("untrack ~/.a ~/.b ~/.c");
  await laptop.ok("sync");
  await desktop.ok("sync");
  expect(desktop.repo.git("ls-files")).toBe(".d\ndot.yaml");
});

test.each([
  ["the manifest is deleted", (repo) => repo.remove("dot.yaml")],
  ["the manifest is emptied", (repo) => repo.write("dot.yaml", "")],
  ["most sources are deleted", (repo) => [".a", ".b", ".c"].map((name) => repo.remove(name))],
  ["that is committed by hand", (repo) => [repo.remove("dot.yaml"), repo.commit()]],
])("sync stops on every host when %s, until it is confirmed", async (_, lose) => {
  const { laptop, remote } = await published({ ...FOUR, "~/.d": "{{@@ host @@}}\n" }, "--template");
  await laptop.ok("apply");
  const desktop = await joined(remote);
  const tip = remote.git("rev-parse", "--branches");
  const stopped = { exit: 1, stdout: expect.stringContaining("dot sync --allow-deletions") };
  lose(laptop.repo);
  expect(await laptop.dot("sync --save")).toMatchObject(stopped);
  expect([remote.git("rev-parse", "--branches"), laptop.read("~/.d")]).toEqual([tip, "laptop\n"]);

  await laptop.ok("sync --allow-deletions");
  expect(await desktop.dot("sync")).toMatchObject(stopped);
  expect([desktop.read("~/.d"), await desktop.states()]).toEqual([
    "desktop\n",
    { [REPO]: "error" },
  ]);
  await desktop.ok("sync --allow-deletions");
  expect(desktop.repo.git("rev-parse", "HEAD")).toBe(remote.git("rev-parse", "--branches"));
});

test("an ignored file is never overwritten by a pull, and a name that is not UTF-8 is pulled", async () => {
  const { laptop, remote } = await published(FOUR);
  const desktop = await joined(remote);
  desktop.repo.fill({ ".git/info/exclude": ".env\n", ".env": "A=mine\n" });
  laptop.repo.write(".env", "A=theirs\n");
  laptop.repo.git("-c", "alias.odd=!printf x > $(printf 'caf\\351')", "odd");
  laptop.repo.commit();
  await laptop.ok("sync");

  expect((await desktop.dot("sync")).exit).toBe(1);
  expect(desktop.repo.read(".env")).toBe("A=mine\n");
  expect(desktop.repo.git("status", "--porcelain")).toBe(" M .env");
});

test("a file that a failed checkout by hand has deleted is not committed as deleted", async () => {
  const { laptop, remote } = await withFilter("");
  laptop.write("~/smudge", "exit 1");
  laptop.repo.write(".m", "x\n");
  expect(() => laptop.repo.git("checkout", "--", ".m")).toThrow();
  expect((await laptop.dot("sync")).stdout).toContain("failed checkout");
  expect(tipOf(remote, ".m")).toBe("n");
});

test("a file that is moved out of its filter is not committed in clear", async () => {
  const { laptop, remote } = await withFilter("");
  await laptop.ok("mv ~/.m ~/.moved");
  expect((await laptop.dot("sync")).stdout).toContain("out of the git filter shift");
  laptop.repo.write(".gitattributes", ".m* filter=shift\n");
  await laptop.ok("sync");
  expect(tipOf(remote, ".moved")).toBe("n");
});

test("a pull that is interrupted is rolled back before dot ends", async () => {
  const { laptop, remote, env } = await withFilter("--method symlink");
  const desktop = await joined(remote, "desktop", { env });
  laptop.fill({ "~/.a": "new\n", "~/.m": "new\n" });
  await laptop.ok("sync");
  desktop.write("~/smudge", "kill -INT $(cat ~/pid); sleep 60");
  const { child, done } = desktop.start("sync");
  desktop.write("~/pid", String(child.pid));
  expect((await done).signal).toBe("SIGINT");
  expect([desktop.read("~/.a"), desktop.read("~/.m")]).toEqual(["a\n", "m\n"]);
});

test("a sparse checkout pulls, and commits no deletion of what it leaves out", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.d/b": "b\n" });
  const desktop = await machine({}, { name: "desktop" });
  await desktop.ok(`init ${remote.root} --trust`);
  desktop.repo.git("sparse-checkout", "init", "--cone");
  laptop.fill({ "~/.a": "new\n", "~/.d/b": "new\n", "~/.d/c": "c\n" });
  await laptop.ok("track ~/.d/c");
  await laptop.ok("sync --save");
  for (const _ of [1, 2]) await desktop.ok("sync");
  expect([desktop.read("~/.a"), desktop.exists("~/.d"), tipOf(remote, ".d/c")]).toEqual([
    "new\n",
    false,
    "c",
  ]);
});

test("after a refused loss no command acts on it, and the hint brings the files back", async () => {
  const { laptop } = await published(FOUR);
  laptop.repo.remove(".a");
  laptop.repo.fill({ ".b": "", ".c": "" });
  const { stdout } = await laptop.dot("sync");
  expect(stdout).not.toContain("dot clean");
  for (const command of ["clean", "apply", "doctor"])
    expect((await laptop.dot(command)).exit).toBe(1);
  expect(["~/.a", "~/.b"].map((it) => laptop.read(it))).toEqual(["a\n", "b\n"]);

  execFileSync("sh", ["-c", `${dotInShell} ${/`dot (git .*?)`/.exec(stdout)[1]}`], {
    env: laptop.env,
    stdio: "pipe",
  });
  expect(await laptop.states()).toEqual({});
  await laptop.ok("sync");
});
