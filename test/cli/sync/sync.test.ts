import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { bareRemote, gitConfig, joined, published, script, statesOn } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

test("sync carries a saved change, keeps a local edit, and leaves a missing file missing", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n", "~/.c": "c\n" });
  const desktop = await joined(remote);
  laptop.write("~/.a", "saved\n");
  await laptop.ok("sync --save");
  desktop.write("~/.b", "edited\n");
  desktop.remove("~/.c");

  const { stdout } = await desktop.ok("sync");
  expect(stdout).toMatch(/pulled 1 commit[\s\S]*modified +~\/\.b[\s\S]*missing +~\/\.c/);
  expect([desktop.read("~/.a"), desktop.read("~/.b")]).toEqual(["saved\n", "edited\n"]);
  expect(desktop.exists("~/.c")).toBe(false);
  expect(remote.git("log", "-1", "--all", "--grep=update", "--format=%an: %s")).toBe(
    "dot on laptop: laptop: update .a",
  );

  laptop.write("~/.b", "theirs\n");
  await laptop.ok("sync --save");
  expect(await desktop.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/conflict/),
  });
  expect(desktop.read("~/.b")).toBe("edited\n");
});

test("sync repairs a link whose source has moved within the repo", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" }, "--method symlink");
  const desktop = await joined(remote);
  laptop.repo.write("_home/.a", "a\n");
  laptop.repo.remove(".a");
  laptop.repo.commit();
  await laptop.ok("sync");

  await desktop.ok("sync");
  expect([desktop.link("~/.a"), await desktop.states()]).toEqual([
    desktop.repo.path("_home/.a"),
    {},
  ]);
});

test("two hosts that began apart, on differently named branches, merge dot.yaml by key", async () => {
  const { laptop, remote } = await published({ "~/.a": { content: "a\n", mode: 0o600 } });
  const env = gitConfig({ "init.defaultBranch": "trunk" });
  const desktop = await machine({ "~/.b": "b\n" }, { name: "desktop", env });
  await desktop.ok("track ~/.b --method symlink");
  await desktop.ok(`repo remote ${remote.root}`);
  await desktop.ok("sync");

  laptop.write("~/.c", "c\n", 0o600);
  await laptop.ok("track ~/.c");
  await laptop.ok("sync");
  await desktop.ok("sync");
  expect(laptop.link("~/.b")).toBe(laptop.repo.path(".b"));
  expect([desktop.mode("~/.a"), desktop.mode("~/.c")]).toEqual([0o600, 0o600]);
  expect(remote.git("branch").split("\n")).toHaveLength(1);
});

test("a conflicting pull puts no marker in a linked file, and --prefer settles it", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n" }, "--method symlink");
  const desktop = await joined(remote);
  laptop.fill({ "~/.a": "laptop\n", "~/.b": "new b\n" });
  await laptop.ok("sync");
  desktop.write("~/.a", "desktop\n");

  const { exit, stdout } = await desktop.dot("sync");
  expect([exit, desktop.read("~/.a")]).toEqual([1, "desktop\n"]);
  expect(stdout).toContain("dot sync --prefer remote");
  expect(desktop.repo.git("status", "--porcelain")).toBe(" M .a");

  await desktop.ok("sync --prefer remote");
  expect(desktop.repo.git("status", "--porcelain")).toBe("");
  expect([desktop.read("~/.a"), desktop.read("~/.b")]).toEqual(["laptop\n", "new b\n"]);
  expect(await desktop.states()).toEqual({});
  expect((await desktop.ok("show ~/.a --at 2")).stdout).toBe("desktop\n");
});

test("--prefer also settles a file against a directory, and an edit against a deletion", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  laptop.repo.write(".x/file", "below\n");
  laptop.repo.remove(".a");
  await laptop.ok("sync");
  desktop.repo.fill({ ".x": "file\n", ".a": "edited\n" });

  expect((await desktop.dot("sync")).exit).toBe(1);
  expect(await desktop.states()).toEqual({ "~/.a": "conflict", "~/.x": "conflict" });
  await desktop.ok("sync --prefer local");
  expect(desktop.repo.git("ls-files")).toBe(".a\n.x\ndot.yaml");
  expect(desktop.repo.read(".a")).toBe("edited\n");
});

test("without a network the work is committed, the exit code says so, and it goes out later", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  laptop.write("~/.a", "offline\n");
  renameSync(remote.root, `${remote.root}.away`);
  const offline = await laptop.dot("sync --save");
  renameSync(`${remote.root}.away`, remote.root);

  expect(offline.exit).toBe(1);
  expect(offline.stdout).toContain("could not reach");
  expect((await laptop.ok("drift")).stdout).toContain("1 unpushed commit");
  await laptop.ok("sync");
  expect(remote.git("show", `${laptop.repo.git("rev-parse", "HEAD")}:.a`)).toBe("offline");
});

test("a push that loses a race takes the winner's work and tries again", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n" });
  const rival = laptop.outside.folder("rival");
  laptop.outside.git(
    "clone",
    "--branch",
    laptop.repo.git("branch", "--show-current"),
    remote.root,
    "rival",
  );
  rival.write(".b", "rival\n");
  rival.commit();
  laptop.repo.fill({
    ".git/hooks/pre-push": script(`rm "$0"; unset GIT_DIR; git -C ${rival.root} push --quiet`),
  });
  laptop.write("~/.a", "mine\n");

  await laptop.ok("sync --save");
  expect(laptop.read("~/.b")).toBe("rival\n");
  rival.git("pull", "--ff-only");
  expect(rival.read(".a")).toBe("mine\n");
});

test("a remote that refuses our refs still gets the files", async () => {
  const remote = bareRemote().fill({
    "hooks/update": script('case "$1" in refs/dot/*) exit 1; esac'),
  });
  const laptop = await machine({ "~/.a": "a\n" });
  await laptop.ok("track ~/.a");
  await laptop.ok(`repo remote ${remote.root}`);

  expect((await laptop.ok("sync")).stderr).toContain("did not take this host's state");
  expect((await joined(remote)).read("~/.a")).toBe("a\n");
});

test("a detached head, and a merge that the user left unfinished, are left alone", async () => {
  const { laptop } = await published({ "~/.a": "a\n" });
  const branch = laptop.repo.git("branch", "--show-current");
  laptop.repo.git("switch", "--detach");
  laptop.repo.write(".a", "side\n");
  const head = laptop.repo.git("rev-parse", "HEAD");
  expect(await laptop.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/detached HEAD/),
  });
  expect(laptop.repo.git("rev-parse", "HEAD")).toBe(head);

  laptop.repo.commit();
  const side = laptop.repo.git("rev-parse", "HEAD");
  laptop.repo.git("switch", branch);
  laptop.repo.write(".a", "main\n");
  laptop.repo.commit();
  expect(() => laptop.repo.git("merge", side)).toThrow();
  expect(await laptop.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/halfway through a merge/),
  });
  expect(laptop.read("~/.a")).toBe("side\n");
});

test("a repo outside git is applied, and `repo remote` puts it under git", async () => {
  const laptop = await machine({ "~/dots/.a": "a\n" });
  await laptop.ok("repo add ~/dots --trust");
  expect((await laptop.ok("sync")).stdout).toContain("not in git");
  expect([laptop.read("~/.a"), laptop.exists("~/dots/.git")]).toEqual(["a\n", false]);

  const remote = bareRemote();
  await laptop.ok(`repo remote ${remote.root}`);
  expect((await laptop.json("sync")).repos).toMatchObject([{ committed: 1, pushed: 1 }]);
  expect((await laptop.ok("repo remote")).stdout).toBe(`${remote.root}\n`);
});

test("a secret is held back and named, and the rest is committed", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n" }, "--method symlink");
  const token = `ghp_${"a1B2".repeat(9)}`;
  laptop.fill({ "~/.a": `token=${token}\n`, "~/.b": "new\n" });

  const { exit, stdout } = await laptop.dot("sync");
  expect([exit, stdout.includes(token)]).toEqual([1, false]);
  expect(remote.git("log", "--all", "--patch")).not.toContain(token);
  expect(laptop.repo.git("status", "--porcelain")).toBe(" M .a");
  expect(JSON.parse(statesOn(remote)[0]).states[0].entries[0]).toMatchObject({ hash: null });

  expect(stdout).toContain("dot track --allow-secret ~/.a");
  await laptop.ok("track --allow-secret ~/.a");
  await laptop.ok("sync");
  expect(laptop.repo.git("status", "--porcelain")).toBe("");
});

test("a broken manifest that was pulled does not stop the pull that repairs it", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  laptop.repo.write("dot.yaml", "methd: copy\n");
  laptop.repo.commit();
  laptop.repo.git("push");
  expect(await desktop.dot("sync")).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/methd/),
  });

  laptop.repo.write("dot.yaml", "method: copy\n");
  await laptop.ok("sync");
  expect((await desktop.ok("sync")).stdout).toContain("No drift");
});

test("an untrusted repo is pulled but not deployed, not even through links", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const [copies, links] = [
    await machine({}, { name: "copies" }),
    await machine({}, { name: "links" }),
  ];
  await copies.ok(`init ${remote.root} --apply`);
  await links.ok(`init ${remote.root} --apply --method symlink`);
  copies.repo.fill({ ".git/hooks/post-merge": script("touch ~/ran") });
  laptop.write("~/.a", "new\n");
  await laptop.ok("sync --save");

  await copies.ok("sync");
  expect(await copies.states()).toEqual({ "~/.a": "outdated" });
  expect(await links.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/dot repo trust main/),
  });
  expect(links.read("~/.a")).toBe("a\n");

  copies.repo.git("config", "filter.x.clean", "touch ~/ran; cat");
  copies.repo.git("config", "core.fsmonitor", "touch ~/ran");
  copies.repo.fill({ ".gitattributes": "* filter=x\n", ".a": "NEW\n" });
  expect((await copies.json("drift")).repos).toMatchObject([{ uncommitted: 2 }]);
  expect(await copies.dot("sync")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/filter\.x\.clean/),
  });
  expect(copies.exists("~/ran")).toBe(false);
});

test("dry runs of sync, init and repo remote change nothing", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  laptop.repo.write(".b", "b\n");
  const everything = () => [laptop.tree(/ledger\.db-(shm|wal)$/), remote.tree()];
  const before = everything();

  const { changes } = await laptop.json("sync --dry-run --no-share");
  expect(changes.map(({ action }) => action)).toEqual(["commit", "create"]);
  await laptop.ok("repo remote elsewhere --dry-run");
  expect(everything()).toEqual(before);

  const desktop = await machine();
  expect((await desktop.ok(`init ${remote.root} --apply --dry-run`)).stdout).toContain("clone");
  expect(desktop.tree(/^$/)).toEqual({});
});

test("init takes a profile, leaves a file that is in the way, and can be repeated", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n" });
  laptop.repo.write("_profiles/work/.b", "work\n");
  await laptop.ok("sync");
  const desktop = await machine({ "~/.a": "mine\n" }, { name: "desktop" });

  expect(await desktop.dot(`init ${remote.root}/none`)).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/reach/),
  });
  expect(await desktop.dot(`init ${remote.root} -p wrok`)).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/"work"/),
  });
  expect(desktop.repo.exists("")).toBe(false);
  expect((await desktop.dot(`init ${remote.root} --apply --profile work`)).exit).toBe(1);
  expect([desktop.read("~/.a"), desktop.read("~/.b")]).toEqual(["mine\n", "work\n"]);
  await desktop.ok(`init ${remote.root}`);
  expect((await desktop.json("repo list")).repos).toHaveLength(1);
  expect((await desktop.json("hosts")).hosts).toMatchObject([{ name: "desktop", profile: "work" }]);
});

test("two machines can start from one empty remote", async () => {
  const remote = bareRemote();
  const [laptop, desktop] = [await joined(remote, "laptop"), await joined(remote)];
  await desktop.ok("sync");
  laptop.write("~/.a", "a\n");
  await laptop.ok("track ~/.a");
  await laptop.ok("sync");
  await desktop.ok("sync");
  expect(desktop.read("~/.a")).toBe("a\n");
});
