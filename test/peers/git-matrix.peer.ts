import { execFileSync, spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Folder } from "../support/folder.js";
import { bareRemote, published, script } from "../support/hosts.js";
import { machine } from "../support/machine.js";
import { gitconfigText, settingGroups } from "./git-settings.js";

/** The git in the directory that a variable names, or without one the git on PATH. */
function findGit(variable) {
  if (variable && !process.env[variable]) {
    throw new Error(`${variable} must name a directory of git's programs; .ci/checks/git sets it`);
  }
  const first = variable ? [process.env[variable]] : [];
  const env = { PATH: [...first, dirname(process.execPath), process.env.PATH].join(":") };
  const version = /\d+\.\d+/.exec(execFileSync("git", ["--version"], { env }).toString())[0];
  return { version, env };
}

const tooOld = findGit("DOT_TEST_GIT_TOO_OLD");
const oldest = findGit("DOT_TEST_GIT_OLDEST");
const newest = findGit("DOT_TEST_GIT_NEWEST");

async function hostWith(git, settings, name, files = {}) {
  const gitconfig = { "~/.gitconfig": gitconfigText(settings, git.version) };
  const host = await machine({ ...gitconfig, ...files }, { name, env: git.env });
  if (settings["core.fsmonitor"]) {
    const options = { cwd: host.repo.root, env: host.env };
    onTestFinished(() => void spawnSync("git", ["fsmonitor--daemon", "stop"], options));
  }
  return host;
}

/** The host's repo, for git commands that must not depend on its ~/.gitconfig. */
function byHand(host) {
  return new Folder(host.repo.root, { ...host.env, GIT_CONFIG_GLOBAL: "/dev/null" });
}

/** The remote's only branch. Its name depends on the settings. */
function branchOf(remote) {
  const branches = remote.git("for-each-ref", "--format=%(refname)", "refs/heads/").split("\n");
  expect(branches).toHaveLength(1);
  return branches[0];
}

const MIXED_LINE_ENDS = "one\r\ntwo \nthree";

async function cloneOnSecondHost({ laptop, desktop, remote }) {
  await laptop.ok("track ~/.a ~/.café ~/.copy ~/.run ~/.pointer");
  await laptop.ok("track ~/.linked --method symlink");
  await laptop.ok("track ~/.motd --template");
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");

  await desktop.ok(`init ${remote.root} --apply --trust`);
  expect(desktop.read("~/.a")).toBe(MIXED_LINE_ENDS);
  expect(desktop.read("~/.motd")).toBe("desktop\n");
  expect(desktop.mode("~/.run") & 0o100).toBe(0o100);
  expect(desktop.link("~/.pointer")).toBe(".a");
  expect(desktop.link("~/.linked")).toBe(desktop.repo.path(".linked"));
}

async function mergeDifferentFiles({ laptop, desktop, remote }) {
  laptop.fill({ "~/.café": "noir\n", "~/.run": script("echo two") });
  laptop.remove("~/.pointer");
  laptop.symlink("~/.pointer", ".copy");
  desktop.fill({ "~/.a": "desktop\r\n", "~/.linked": "two\n" });
  await laptop.ok("sync --save");
  await desktop.ok("sync --save");
  await laptop.ok("sync");

  for (const host of [laptop, desktop]) {
    const contents = ["~/.a", "~/.café", "~/.linked", "~/.motd"].map((name) => host.read(name));
    expect(contents).toEqual(["desktop\r\n", "noir\n", "two\n", `${host.name}\n`]);
    expect(host.read("~/.run")).toContain("echo two");
    expect(host.mode("~/.run") & 0o100).toBe(0o100);
    expect(host.link("~/.pointer")).toBe(".copy");
  }
  const tree = remote.git("ls-tree", "-z", branchOf(remote)).split("\0").slice(0, -1);
  expect(tree.map((entry) => entry.replace(/ .*\t/, " "))).toEqual([
    "100644 .a",
    "100644 .café",
    "100644 .copy",
    "100644 .linked",
    "100644 .motd",
    "120000 .pointer",
    "100755 .run",
    "100644 dot.yaml",
  ]);
}

async function readBackToRoot({ desktop }, root) {
  const { versions } = await desktop.json("history ~/.café");
  expect(versions.flatMap(({ commit }) => commit ?? [])).toMatchObject([
    { subject: expect.stringContaining(".café") },
    { id: root },
  ]);
  expect((await desktop.ok(`show ~/.a --at ${root}`)).stdout).toBe(MIXED_LINE_ENDS);
}

async function settleConflicts({ laptop, desktop }) {
  const both = (host) => [host.read("~/.copy"), host.read("~/.linked")];
  laptop.fill({ "~/.copy": "laptop\n", "~/.linked": "laptop\n", "~/.a": "flows\n" });
  desktop.fill({ "~/.copy": "desktop\n", "~/.linked": "desktop\n" });
  await laptop.ok("sync --save");

  expect(await desktop.dot("sync --save")).toMatchObject({ exit: 1 });
  expect(await desktop.states()).toEqual({ "~/.copy": "conflict", "~/.linked": "conflict" });
  expect(both(desktop)).toEqual(["desktop\n", "desktop\n"]);
  expect(desktop.read("~/.a")).toBe("flows\n");

  desktop.outside.fill({
    editor: script('grep -qx laptop "$1" && grep -qx desktop "$1" && echo settled >"$1"'),
  });
  await desktop.ok("merge", { env: { EDITOR: desktop.outside.path("editor") } });
  await desktop.ok("sync");
  await laptop.ok("sync");
  expect([...both(laptop), ...both(desktop)]).toEqual(Array(4).fill("settled\n"));
  expect(desktop.link("~/.linked")).toBe(desktop.repo.path(".linked"));
}

async function followPurge({ laptop, desktop, remote }) {
  const branch = branchOf(remote);
  const before = remote.git("rev-parse", branch);
  laptop.repo.write(".leak", "not meant for the remote\n");
  await laptop.ok("sync");
  await desktop.ok("sync");
  const leak = remote.git("rev-parse", `${branch}:.leak`);
  remote.git("update-ref", branch, before);

  desktop.write("~/.a", "own work\n");
  const { exit, stdout, stderr } = await desktop.dot("sync --save");
  expect(stdout + stderr).toContain("dot sync --follow-rewrite");
  expect([exit, remote.git("rev-parse", branch)]).toEqual([1, before]);

  await desktop.ok("sync --follow-rewrite");
  expect(remote.git("rev-list", "--objects", "--all")).not.toContain(leak);
  expect(remote.git("show", `${branch}:.a`)).toBe("own work");
  expect([desktop.read("~/.a"), desktop.repo.exists(".leak")]).toEqual(["own work\n", false]);
}

for (const git of [oldest, findGit(), newest]) {
  describe(`git ${git.version}`, () => {
    for (const [group, settings] of Object.entries({ no: {}, ...settingGroups })) {
      test(`two hosts sync with ${group} settings`, async () => {
        const laptop = await hostWith(git, settings, "laptop", {
          "~/.a": MIXED_LINE_ENDS,
          "~/.café": "au lait\n",
          "~/.copy": "one\n",
          "~/.linked": "one\n",
          "~/.motd": "{{@@ host @@}}\n",
          "~/.pointer": { link: ".a" },
          "~/.run": script("echo one"),
        });
        const desktop = await hostWith(git, settings, "desktop");
        const remote = bareRemote();
        const hosts = { laptop, desktop, remote };

        await cloneOnSecondHost(hosts);
        const root = remote.git("rev-list", "--max-parents=0", branchOf(remote));
        byHand(desktop).git("tag", "mine", root);
        await mergeDifferentFiles(hosts);
        await readBackToRoot(hosts, root);
        await settleConflicts(hosts);
        await followPurge(hosts);
        expect(byHand(desktop).git("rev-parse", "refs/tags/mine")).toBe(root);
      });
    }
  });
}

test("the oldest git under test is 2.34", () => {
  expect(oldest.version).toBe("2.34");
});

test("sync refuses a git older than 2.34, and changes nothing", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const before = [laptop.repo.git("rev-parse", "HEAD"), remote.git("for-each-ref")];
  laptop.repo.write(".a", "new\n");

  const { exit, stdout } = await laptop.dot("sync --json", { env: tooOld.env });
  expect({ exit, ...JSON.parse(stdout) }).toMatchObject({
    exit: 2,
    error: { code: "old-git", message: expect.stringContaining("2.34") },
  });
  expect([laptop.repo.git("rev-parse", "HEAD"), remote.git("for-each-ref")]).toEqual(before);
});

test("doctor finds a git older than 2.34", async () => {
  const { laptop } = await published({ "~/.a": "a\n" });
  expect(await laptop.dot("doctor", { env: tooOld.env })).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("2.34"),
  });
  await laptop.ok("doctor", { env: oldest.env });
});

test.each([
  ["an empty", async () => bareRemote()],
  ["a used", async () => (await published({ "~/.b": "b\n" })).remote],
])("a SHA-256 repo with %s SHA-1 remote is told of both formats", async (_, makeRemote) => {
  const remote = await makeRemote();
  const settings = { "init.defaultObjectFormat": "sha256" };
  const desktop = await hostWith(newest, settings, "desktop", { "~/.a": "a\n" });
  await desktop.ok("track ~/.a");
  await desktop.ok(`repo remote ${remote.root}`);
  const formats = [byHand(desktop), remote].map((each) =>
    each.git("rev-parse", "--show-object-format"),
  );
  expect(formats).toEqual(["sha256", "sha1"]);

  const { exit, stdout, stderr } = await desktop.dot("sync");
  expect(stdout + stderr).toContain("SHA-256");
  expect(stdout + stderr).toContain("SHA-1");
  expect(exit).toBe(1);
});
