import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { bareRemote, script } from "../support/hosts.js";
import { machine } from "../support/machine.js";

const FIRST = "confidential\n2\n3\n4\nfirst\n";
const SECOND = "confidential\n2\n3\n4\nsecond\n";

/** How git-crypt's ciphertext and an LFS pointer begin. */
const STORED_FORM = /GITCRYPT|git-lfs\.github\.com\/spec/;

const gitCrypt = {
  name: "git-crypt",
  setUp(laptop) {
    laptop.repo.git("crypt", "init");
    laptop.repo.git("crypt", "export-key", laptop.outside.path("key"));
  },
  unlock(host, laptop) {
    host.repo.git("crypt", "unlock", laptop.outside.path("key"));
  },
};

const lfs = {
  name: "lfs",
  setUp(laptop) {
    laptop.repo.git("lfs", "install");
  },
  unlock(host) {
    host.repo.git("lfs", "install");
    host.repo.git("lfs", "pull");
  },
};

/** A remote with a plain ~/.vimrc, and two commits of ~/.notes through the filter. */
async function publishedWith(filter) {
  const remote = bareRemote();
  const laptop = await machine({ "~/.vimrc": "set number\n", "~/.notes": FIRST });
  await laptop.ok("track ~/.vimrc");
  filter.setUp(laptop);
  laptop.repo.write(".gitattributes", `.notes* filter=${filter.name} diff=${filter.name}\n`);
  laptop.repo.commit("Filter the notes");
  await laptop.ok("track ~/.notes");
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  const first = laptop.repo.git("rev-parse", "HEAD");
  laptop.write("~/.notes", SECOND);
  await laptop.ok("sync --save");

  expect(remote.git("cat-file", "blob", `${first}:.notes`)).toMatch(STORED_FORM);
  return { remote, laptop, first };
}

/** A new host whose clone holds the stored form of ~/.notes. */
async function lockedClone(remote, flags = "--trust") {
  const desktop = await machine({}, { name: "desktop" });
  await desktop.ok(`init ${remote.root} ${flags}`);
  expect(desktop.repo.read(".notes")).toMatch(STORED_FORM);
  return desktop;
}

async function expectFiltered(host, filter) {
  expect((await host.json("drift")).entries).toMatchObject([
    {
      path: "~/.notes",
      state: "error",
      error: { code: "filtered", message: expect.stringContaining(filter.name) },
    },
  ]);
}

function expectRefusal({ exit, stdout, stderr }, filter) {
  expect(stdout + stderr).not.toMatch(STORED_FORM);
  expect(stdout + stderr).toContain(filter.name);
  expect(exit).not.toBe(0);
}

/** Looks at every object, also at those that no ref reaches. */
function expectNoPlainText(folder) {
  expect(folder.git("cat-file", "--batch-all-objects", "--batch")).not.toContain("confidential");
}

for (const filter of [gitCrypt, lfs]) {
  describe(`${filter.name}, where the filter works`, () => {
    test("history --patch shows the content of commits", async () => {
      const { laptop } = await publishedWith(filter);
      const { versions } = await laptop.json("history ~/.notes --patch");
      expect(versions.filter(({ commit }) => commit)).toMatchObject([
        { size: SECOND.length, patch: expect.stringContaining("-first\n+second") },
        { size: FIRST.length, patch: expect.stringContaining("+confidential") },
      ]);
    });

    test("show, diff and restore take a commit's content through the filter", async () => {
      const { laptop, first } = await publishedWith(filter);
      expect((await laptop.ok(`show ~/.notes --at ${first}`)).stdout).toBe(FIRST);
      expect(await laptop.dot(`diff ~/.notes --at ${first}`)).toMatchObject({
        exit: 1,
        stdout: expect.stringContaining("-first\n+second"),
      });
      await laptop.ok(`restore ~/.notes --at ${first}`);
      expect(laptop.read("~/.notes")).toBe(FIRST);
    });

    test("edits to different lines of one file merge, and git holds no plain text", async () => {
      const { laptop, remote } = await publishedWith(filter);
      const desktop = await lockedClone(remote);
      filter.unlock(desktop, laptop);
      await desktop.ok("apply");
      laptop.write("~/.notes", `laptop\n${SECOND}`);
      desktop.write("~/.notes", `${SECOND}desktop\n`);

      await laptop.ok("sync --save");
      await desktop.ok("sync --save");
      await laptop.ok("sync");
      for (const host of [laptop, desktop]) {
        expect(host.read("~/.notes")).toBe(`laptop\n${SECOND}desktop\n`);
        expect(await host.states()).toEqual({});
      }
      expectNoPlainText(remote);
    });
  });

  describe(`${filter.name}, on a host without the filter`, () => {
    test("only the filtered file is an error, until the repo is unlocked and trusted", async () => {
      const { laptop, remote } = await publishedWith(filter);
      const desktop = await machine({}, { name: "desktop" });
      const init = await desktop.dot(`init ${remote.root} --apply`);
      await expectFiltered(desktop, filter);
      expect(init.exit).toBe(1);
      expect([desktop.exists("~/.notes"), desktop.read("~/.vimrc")]).toEqual([
        false,
        "set number\n",
      ]);

      filter.unlock(desktop, laptop);
      await desktop.ok("repo trust");
      await desktop.ok("sync");
      expect(desktop.read("~/.notes")).toBe(SECOND);
      expect(await desktop.states()).toEqual({});
    });

    test("history --patch does not describe the stored form", async () => {
      const { remote, first } = await publishedWith(filter);
      const desktop = await lockedClone(remote);
      const storedSize = Number(remote.git("cat-file", "-s", `${first}:.notes`));

      const { stdout } = await desktop.dot("history ~/.notes --patch --json");
      expect(stdout).not.toMatch(STORED_FORM);
      expect(stdout).not.toMatch(new RegExp(`"size": ?${storedSize}\\b`));
    });

    test.each(["show", "diff", "restore"])("%s --at a commit is an error", async (command) => {
      const { remote, first } = await publishedWith(filter);
      const desktop = await lockedClone(remote);
      desktop.write("~/.notes", "mine\n");

      expectRefusal(await desktop.dot(`${command} ~/.notes --at ${first}`), filter);
      expect(desktop.read("~/.notes")).toBe("mine\n");
    });

    test.each(["diff", "save", "track"])("%s is an error, and both sides stay", async (command) => {
      const { remote } = await publishedWith(filter);
      const desktop = await lockedClone(remote);
      const stored = desktop.repo.bytes(".notes");
      desktop.write("~/.notes", "mine\n");

      expectRefusal(await desktop.dot(`${command} ~/.notes`), filter);
      expect([desktop.read("~/.notes"), desktop.repo.bytes(".notes")]).toEqual(["mine\n", stored]);
    });
  });
}

describe("git-crypt", () => {
  test("locking a repo later leaves home alone, and other files still sync", async () => {
    const { laptop, remote } = await publishedWith(gitCrypt);
    laptop.repo.git("crypt", "lock");
    await expectFiltered(laptop, gitCrypt);

    laptop.write("~/.vimrc", "set list\n");
    expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
    expect(await laptop.dot("sync --save")).toMatchObject({ exit: 1 });
    expect(laptop.read("~/.notes")).toBe(SECOND);
    expect(remote.git("show", `${laptop.repo.git("rev-parse", "HEAD")}:.vimrc`)).toBe("set list");
    expectNoPlainText(remote);

    gitCrypt.unlock(laptop, laptop);
    expect(await laptop.states()).toEqual({});
  });

  test("an untrusted repo's filter is not run to read a commit", async () => {
    const { laptop, remote, first } = await publishedWith(gitCrypt);
    const desktop = await lockedClone(remote, "");
    gitCrypt.unlock(desktop, laptop);
    expect(await desktop.dot(`show ~/.notes --at ${first}`)).toMatchObject({ exit: 2, stdout: "" });

    await desktop.ok("repo trust");
    expect((await desktop.ok(`show ~/.notes --at ${first}`)).stdout).toBe(FIRST);
  });

  test.each([
    ["a tracked new file", "~/.notes-new", "track ~/.notes-new"],
    ["a new file put in the repo", "~/.local/share/dot/repo/.notes-new", "apply"],
    ["an edit saved by force", "~/.notes", "save --force ~/.notes"],
  ])("while the repo is locked, %s is not committed in clear", async (_, path, command) => {
    const { laptop, remote } = await publishedWith(gitCrypt);
    laptop.repo.git("crypt", "lock");
    laptop.write(path, "confidential too\n");

    const results = [await laptop.dot(command), await laptop.dot("sync")];
    expectNoPlainText(remote);
    expect(laptop.repo.git("log", "--all", "--patch", "--text")).not.toContain("confidential");
    expect(results.map(({ stdout, stderr }) => stdout + stderr).join("")).toContain("git-crypt");
    expect(laptop.read(path)).toBe("confidential too\n");
  });
});

describe("lfs", () => {
  function uploaded(remote, content) {
    const id = createHash("sha256").update(content).digest("hex");
    return remote.exists(`lfs/objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`);
  }

  test.each([
    ["a trusted clone", "--trust", false],
    ["an untrusted clone", "", false],
    ["a trusted clone with the user's core.hooksPath", "--trust", true],
    ["an untrusted clone with the user's core.hooksPath", "", true],
  ])("sync uploads the objects from %s", async (_, flags, hasOwnHooks) => {
    const { laptop, remote } = await publishedWith(lfs);
    const desktop = await machine({}, { name: "desktop" });
    desktop.git("lfs", "install", "--skip-repo");
    if (hasOwnHooks) {
      desktop.fill({ "~/hooks/pre-push": script('touch ~/hook-ran; git lfs pre-push "$@"') });
      desktop.git("config", "--global", "core.hooksPath", desktop.path("~/hooks"));
    }
    await desktop.ok(`init ${remote.root} --apply ${flags}`);
    expect(desktop.read("~/.notes")).toBe(SECOND);

    desktop.write("~/.notes", "from the desktop\n");
    await desktop.ok("sync --save");
    expect(uploaded(remote, "from the desktop\n")).toBe(true);
    expect(desktop.exists("~/hook-ran")).toBe(hasOwnHooks);
    await laptop.ok("sync");
    expect(laptop.read("~/.notes")).toBe("from the desktop\n");
  });

  test("a pointer that --skip-smudge left is an error, until it is pulled", async () => {
    const { remote, first } = await publishedWith(lfs);
    const desktop = await machine({}, { name: "desktop" });
    desktop.git("lfs", "install", "--skip-repo", "--skip-smudge");
    const init = await desktop.dot(`init ${remote.root} --apply --trust`);
    await expectFiltered(desktop, lfs);
    expect([init.exit, desktop.exists("~/.notes")]).toEqual([1, false]);
    expect((await desktop.dot(`show ~/.notes --at ${first}`)).stdout).not.toMatch(STORED_FORM);

    desktop.repo.git("lfs", "pull");
    await desktop.ok("apply");
    expect(desktop.read("~/.notes")).toBe(SECOND);
  });
});
