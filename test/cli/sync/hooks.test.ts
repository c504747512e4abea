import { expect, test } from "vitest";
import { allHostStates, gitConfig, joined, published, script, tipOf } from "../../support/hosts.js";
import { dotInShell, machine } from "../../support/machine.js";

const FILES = { "~/.a": "a\n", "~/.run.sh": "true\n" };

test("a hook sees the staged files and none of dot's settings, and is quoted when it fails", async () => {
  const { laptop, remote } = await published(FILES);
  const check = `git diff --cached --name-only -- '*.sh' | xargs sh -n || { echo bad script; exit 1; }`;
  laptop.repo.fill({ ".git/hooks/pre-commit": script(`{ env; umask; } > ~/seen; ${check}`) });
  laptop.write("~/.run.sh", "if\n");

  const { skipped } = await laptop.json("sync --save");
  expect(skipped).toMatchObject([{ reason: expect.stringContaining("bad script") }]);
  expect(tipOf(remote, ".run.sh")).toBe("true");
  expect(laptop.read("~/seen")).not.toMatch(
    /PATHSPECS|GIT_CONFIG_COUNT|LANGUAGE|TERMINAL_PROMPT|^0077$/m,
  );
});

test.each(["--keep-index", "", "--include-untracked"])(
  "edits stay when a hook runs `git stash %s` and fails",
  async (flag) => {
    const { laptop } = await published(FILES, "--method symlink");
    laptop.repo.fill({
      ".git/hooks/pre-commit": script(`git stash --quiet ${flag}; exit 1`),
      README: "draft\n",
    });
    laptop.fill({ "~/.a": "edited\n", "~/.new": "new\n" });
    await laptop.ok("track --method symlink ~/.new");

    expect((await laptop.dot("sync")).exit).toBe(1);
    expect([laptop.read("~/.a"), laptop.read("~/.new"), laptop.repo.read("README")]).toEqual([
      "edited\n",
      "new\n",
      "draft\n",
    ]);
    expect(laptop.repo.git("stash", "list")).toBe("");
  },
);

test("a hook that fails is asked once in a sync", async () => {
  const { laptop } = await published(FILES, "--method symlink");
  laptop.repo.fill({ ".git/hooks/pre-commit": script("echo asked >> ~/log; exit 1") });
  laptop.write("~/.a", "edited\n");
  expect((await laptop.dot("sync --save")).exit).toBe(1);
  expect(laptop.read("~/log")).toBe("asked\n");
});

test("what a formatting hook changes is committed, and git's index agrees", async () => {
  const { laptop, remote } = await published(FILES, "--method symlink");
  laptop.repo.fill({ ".git/hooks/pre-commit": script("echo formatted >> .a; git add .a") });
  laptop.write("~/.a", "edited\n");
  await laptop.ok("sync");
  expect([tipOf(remote, ".a"), laptop.repo.git("status", "--porcelain")]).toEqual([
    "edited\nformatted",
    "",
  ]);
});

test("in an untrusted clone the user's own hooks run, and the repo's do not", async () => {
  const { laptop, remote } = await published(FILES);
  laptop.repo.fill({ "_home/x": "x\n", ".github/post-checkout": script("touch ~/theirs") });
  laptop.repo.commit();
  await laptop.ok("sync");

  const relative = await machine(
    {},
    { name: "a", env: gitConfig({ "core.hooksPath": ".github" }) },
  );
  await relative.ok(`init ${remote.root}`);
  expect(relative.exists("~/theirs")).toBe(false);

  const hooks = {
    "~/hooks/pre-commit": script("echo found a key; exit 1"),
    "~/hooks/post-checkout": script('echo "$3" > ~/mine'),
  };
  const desktop = await machine(hooks, {
    name: "b",
    env: gitConfig({ "core.hooksPath": "~/hooks" }),
  });
  await desktop.ok(`init ${remote.root} --apply`);
  desktop.write("~/.a", "key\n");
  expect((await desktop.dot("sync --save")).stdout).toContain("found a key");
  expect([desktop.read("~/mine"), tipOf(remote, ".a")]).toEqual(["1\n", "a"]);
});

test("a post-merge hook may run dot, and a pre-merge-commit hook may refuse", async () => {
  const { laptop, remote } = await published(FILES);
  const desktop = await joined(remote);
  desktop.repo.fill({
    ".git/hooks/pre-merge-commit": script('rm "$0"; echo not now; exit 1'),
    ".git/hooks/post-merge": script(`${dotInShell} apply > ~/applied`),
  });
  laptop.write("~/.a", "new\n");
  await laptop.ok("sync --save");
  desktop.repo.write(".b", "b\n");

  expect((await desktop.dot("sync")).stdout).toContain("not now");
  expect([desktop.repo.read(".a"), desktop.repo.git("status", "--porcelain")]).toEqual(["a\n", ""]);
  await desktop.ok("sync");
  expect(desktop.read("~/applied")).toMatch(/update +~\/\.a/);
});

test("a pre-push hook and a hook on the remote are quoted", async () => {
  const { laptop, remote } = await published(FILES);
  laptop.repo.fill({ ".git/hooks/pre-push": script('rm "$0"; echo tests failed >&2; exit 1') });
  remote.fill({ "hooks/pre-receive": script("echo push protection; exit 1") });
  laptop.write("~/.a", "new\n");
  expect((await laptop.dot("sync --save")).stdout).toMatch(/pre-push hook failed: tests failed/);
  expect((await laptop.dot("sync")).stdout).toMatch(/push protection/);
});

test("a line that arrives in pieces is still known as progress, or as holding a password", async () => {
  const { laptop } = await published(FILES);
  const pieces = [
    "Counting obj",
    "ects: 3, done.",
    "\\nsee https://me:hun",
    "ter2@example.org\\nbye",
  ];
  const hook = pieces.map((it) => `printf '${it}' >&2; sleep 0.1`).join("\n");
  laptop.repo.fill({ ".git/hooks/pre-commit": script(hook) });
  laptop.repo.write(".a", "new\n");
  expect((await laptop.ok("sync")).stderr).toBe("see https://example.org\nbye");
});

test("without a terminal, dot gives up on a hook that hangs", async () => {
  const { laptop } = await published(FILES);
  laptop.repo.fill({ ".git/hooks/pre-commit": script("sleep 600") });
  laptop.repo.write(".a", "new\n");
  expect(await laptop.dot("sync", { env: { DOT_GIT_TIMEOUT: "3" } })).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("DOT_GIT_TIMEOUT"),
  });
  laptop.repo.remove(".git/hooks/pre-commit");
  await laptop.ok("sync");
});

test("merge.verifySignatures is named as the cause", async () => {
  const { laptop, remote } = await published(FILES);
  const desktop = await joined(remote, "desktop", {
    env: gitConfig({ "merge.verifySignatures": "true" }),
  });
  laptop.write("~/.a", "new\n");
  await laptop.ok("sync --save");
  expect((await desktop.dot("sync")).stdout).toMatch(/merge\.verifySignatures.*has no signature/);
  expect(desktop.read("~/.a")).toBe("a\n");
});

test("when dot runs in another repo's hook, its actions and commands do not work on that repo", async () => {
  const laptop = await machine();
  const manifest = [
    "commands: {dir: 'echo [$GIT_DIR]'}",
    "actions: {note: 'echo [$GIT_INDEX_FILE] > ~/seen'}",
    "files: {~/.a: {template: true, after: [note]}}",
  ].join("\n");
  await laptop.addRepo("dots", { "dot.yaml": manifest, ".a": "{{@@ dir @@}}\n" }, "--trust");
  await laptop.ok("apply", {
    env: { GIT_DIR: "/other/.git", GIT_INDEX_FILE: "/other/.git/index" },
  });
  expect([laptop.read("~/.a"), laptop.read("~/seen")]).toEqual(["[]\n", "[]\n"]);
});

test("a host that cannot commit is an error for everyone, until it can", async () => {
  const { laptop, remote } = await published(FILES);
  const desktop = await joined(remote);
  desktop.repo.fill({ ".git/hooks/pre-commit": script("exit 1") });
  desktop.write("~/.a", "new\n");
  expect((await desktop.dot("sync --save")).stdout).not.toContain("No drift");
  expect((await desktop.dot("doctor")).exit).toBe(1);
  await laptop.ok("sync");
  expect(await allHostStates(laptop)).toEqual({ "desktop ~/.local/share/dot/repo": "error" });

  desktop.repo.git("commit", "--all", "--no-verify", "--message", "By hand");
  desktop.repo.git("push");
  expect(await desktop.states()).toEqual({});
});
