import { expect, test } from "vitest";
import { bareRemote, joined, published, script, tipOf } from "../../support/hosts.js";

const REPO = "~/.local/share/dot/repo";
const FILES = { "~/.a": "a\n", "~/.b": "b\n" };

const everPushed = (remote) => remote.git("log", "--branches", "--patch", "--format=%s");

/** The laptop has pushed `.leak`, and the desktop has it. */
async function leaked(flags = "") {
  const { laptop, remote } = await published(FILES, flags);
  laptop.write("~/.leak", "private words\n");
  await laptop.ok(`track ~/.leak ${flags}`);
  await laptop.ok("sync");
  const desktop = await joined(remote);
  const purge = () => {
    laptop.repo.git("reset", "--hard", "HEAD~");
    laptop.repo.git("push", "--force");
  };
  return { laptop, desktop, remote, purge };
}

test.each([
  ["an idle host", () => {}],
  ["a host that has fetched by hand", (host) => host.repo.git("fetch")],
  [
    "a host with no record of its own",
    (host) => [host.repo.git("fetch"), host.repo.remove(".git/refs/dot/seen")],
  ],
])("%s does not push again what the remote dropped", async (_, prepare) => {
  const { laptop, desktop, remote, purge } = await leaked();
  desktop.repo.git("pack-refs");
  purge();
  prepare(desktop);
  for (const _ of [1, 2]) {
    expect(await desktop.dot("sync")).toMatchObject({
      exit: 1,
      stdout: expect.stringMatching(
        /rewritten[\s\S]*update \.leak[\s\S]*dot sync --follow-rewrite/,
      ),
    });
  }
  expect(await desktop.states()).toEqual({ [REPO]: "error" });
  await desktop.ok("sync --follow-rewrite");
  expect((await laptop.ok("sync")).stderr).toContain("went backwards");
  expect(await desktop.states()).toEqual({ "~/.leak": "leftover" });
  expect(everPushed(remote)).not.toContain("private words");
});

test("following a rewrite keeps this host's work, and an edit of the purged file is a conflict", async () => {
  const { laptop, desktop, remote, purge } = await leaked("--method symlink");
  purge();
  laptop.write("~/.a", "laptop\n");
  await laptop.ok("sync");
  desktop.fill({ "~/.b": "desktop\n", "~/.leak": "private words\nmore\n" });
  expect((await desktop.dot("sync --save")).exit).toBe(1);

  expect((await desktop.dot("sync --follow-rewrite")).exit).toBe(1);
  expect([desktop.read("~/.a"), tipOf(remote, ".b")]).toEqual(["laptop\n", "desktop"]);
  expect(await desktop.states()).toEqual({ "~/.leak": "conflict" });
  expect(everPushed(remote)).not.toContain("private words");
});

test("a purge between the fetch and the push is not undone either", async () => {
  const { laptop, desktop, remote } = await leaked();
  laptop.repo.git("reset", "--hard", "HEAD~");
  const purge = `rm "$0"; git -C ${laptop.repo.root} push --quiet --force`;
  desktop.repo.fill({ ".git/hooks/post-commit": script(`unset GIT_INDEX_FILE; ${purge}`) });
  desktop.write("~/.b", "desktop\n");
  expect((await desktop.dot("sync --save")).stdout).toContain("--follow-rewrite");
  expect(everPushed(remote)).not.toContain("private words");
});

test("a branch that the remote deleted is not pushed again, but a new remote gets everything", async () => {
  const { laptop, remote } = await published(FILES);
  remote.git("update-ref", "-d", `refs/heads/${laptop.repo.git("branch", "--show-current")}`);
  expect((await laptop.dot("sync")).stdout).toContain("no longer has the branch");
  expect(remote.git("branch")).toBe("");

  const [second, third] = [bareRemote(), bareRemote()];
  await laptop.ok(`repo remote ${second.root}`);
  await laptop.ok("sync");
  laptop.repo.git("remote", "set-url", "origin", third.root);
  await laptop.ok("sync");
  expect([tipOf(second, ".a"), tipOf(third, ".a")]).toEqual(["a", "a"]);
});

test("a file that was amended out of a commit is neither merged back nor committed again", async () => {
  const { laptop, remote } = await leaked();
  laptop.repo.git("rm", "--cached", ".leak");
  laptop.repo.git("commit", "--amend", "--allow-empty", "--message", "Nothing");
  expect((await laptop.dot("sync")).stdout).toContain("push --force-with-lease");
  laptop.repo.git("push", "--force-with-lease");

  for (const _ of [1, 2])
    expect((await laptop.dot("sync")).stdout).toMatch(/\.leak: not committed/);
  expect(everPushed(remote)).not.toContain("private words");
  await laptop.ok("untrack ~/.leak");
  await laptop.ok("sync");
  expect((await laptop.ok("sync")).stderr).not.toContain("went backwards");
});

test("a reset of pushed work is named and pulled again; of unpushed work, it is a conflict", async () => {
  const { laptop, remote } = await leaked();
  laptop.repo.git("reset", "--hard", "HEAD~");
  expect((await laptop.ok("sync")).stderr).toContain("went backwards");
  expect(await laptop.states()).toEqual({});

  laptop.repo.fill({ ".git/hooks/pre-push": script('rm "$0"; exit 1') });
  laptop.write("~/.a", "only here\n");
  await laptop.dot("sync --save");
  laptop.repo.git("reset", "--hard", "HEAD~");
  expect((await laptop.dot("sync --save")).exit).toBe(1);
  expect([laptop.read("~/.a"), tipOf(remote, ".a")]).toEqual(["only here\n", "a"]);
  expect(await laptop.states()).toEqual({ "~/.a": "conflict" });
});

test.each(["copy", "symlink"])(
  "init restores a deleted repo with its unpushed work (%s)",
  async (method) => {
    const { laptop, remote } = await published({ ...FILES, "~/.c": "c\n" }, `--method ${method}`);
    const desktop = await joined(remote);
    desktop.fill({ "~/.b": "desktop\n", "~/.c": "news\n" });
    await desktop.ok("sync --save");
    laptop.fill({ "~/.a": "unpushed\n", "~/.b": "laptop\n", "~/.new": "new\n" });
    await laptop.ok("save");
    await laptop.ok(`track ~/.new --method ${method}`);
    laptop.remove(REPO);

    expect((await laptop.dot(`init ${remote.root} --apply`)).stderr).toContain("was kept");
    expect((await laptop.json("repo list")).repos).toMatchObject([{ name: "main", trusted: true }]);
    expect(["~/.a", "~/.b", "~/.c", "~/.new"].map((it) => laptop.read(it))).toEqual([
      "unpushed\n",
      "laptop\n",
      "news\n",
      "new\n",
    ]);
    expect(await laptop.states()).toEqual({ "~/.b": "conflict", "~/.new": "leftover" });
    await laptop.dot("sync");
    expect([tipOf(remote, ".a"), tipOf(remote, ".b")]).toEqual(["unpushed", "desktop"]);
  },
);

test("a repo that was cloned again by hand keeps the unpushed work too", async () => {
  const { laptop, remote } = await published(FILES);
  const branch = laptop.repo.git("branch", "--show-current");
  laptop.write("~/.a", "unpushed\n");
  await laptop.ok("save");
  laptop.remove(REPO);
  laptop.git("clone", "--branch", branch, remote.root, laptop.repo.root);
  await laptop.ok("sync");
  expect([laptop.read("~/.a"), tipOf(remote, ".a")]).toEqual(["unpushed\n", "unpushed"]);
});

test("a deleted repo that is restored from another URL is no longer trusted, and gets none of its files", async () => {
  const [{ laptop }, other] = [await published(FILES), await published({ "~/.other": "o\n" })];
  laptop.remove(REPO);
  await laptop.ok(`init ${other.remote.root}`);
  expect((await laptop.json("repo list")).repos).toMatchObject([{ trusted: false }]);
  expect([laptop.read("~/.a"), laptop.repo.exists(".a")]).toEqual(["a\n", false]);
});

test("a conflict outlives the deletion of the repo", async () => {
  const { laptop, remote } = await published(FILES);
  const desktop = await joined(remote);
  laptop.write("~/.a", "laptop\n");
  await laptop.ok("sync --save");
  desktop.write("~/.a", "desktop\n");
  await desktop.ok("save");
  await desktop.dot("sync");
  desktop.remove(REPO);
  await desktop.dot(`init ${remote.root} --apply`);
  expect([desktop.read("~/.a"), await desktop.states()]).toEqual([
    "desktop\n",
    { "~/.a": "conflict" },
  ]);
});

test.each([
  ["on another branch", (host) => host.repo.git("switch", "--create", "mine")],
  ["under another URL", (host, remote) => host.ok(`repo remote file://${remote.root}`)],
])("a purged commit is not pushed %s", async (_, change) => {
  const { desktop, remote, purge } = await leaked();
  purge();
  await change(desktop, remote);
  expect(await desktop.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/dropped/),
  });
  expect(everPushed(remote)).not.toContain("private words");
});

test("a dry run names a rewrite that is known, and a shallow fetch is no rewrite", async () => {
  const { laptop, desktop, remote, purge } = await leaked();
  await desktop.ok(`repo remote file://${remote.root}`);
  await desktop.ok("sync");
  laptop.write("~/.a", "new\n");
  await laptop.ok("sync --save");
  desktop.repo.git("fetch", "--depth=1");
  await desktop.ok("sync");
  purge();
  await desktop.dot("sync");
  expect((await desktop.dot("sync --dry-run")).stdout).toContain("--follow-rewrite");
});

test.each(["", "--template"])(
  "a saved edit that git stashes stays in home (track %s)",
  async (flag) => {
    const { laptop } = await published(FILES, flag);
    laptop.write("~/.a", "saved\n");
    await laptop.ok("save");
    laptop.repo.git("stash");
    expect((await laptop.dot("sync")).stderr).toContain("went backwards");
    expect([laptop.read("~/.a"), await laptop.states()]).toEqual([
      "saved\n",
      { "~/.a": "conflict" },
    ]);
  },
);
