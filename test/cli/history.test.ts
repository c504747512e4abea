import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

/** A tracked file that has held each of these in turn. */
async function withVersions(contents, flags = "") {
  const laptop = await machine({ "~/.a": contents[0] });
  await laptop.ok(`track ~/.a ${flags}`);
  for (const content of contents.slice(1)) {
    laptop.write("~/.a", content);
    await laptop.ok("save");
  }
  return laptop;
}

test("history has unsaved edits and deletions, and outlives untracking", async () => {
  const laptop = await withVersions(["one\n"]);
  laptop.write("~/.a", "unsaved\n");
  expect((await laptop.ok("history ~/.a --patch")).stdout).toContain("-one\n+unsaved");
  laptop.remove("~/.a");
  await laptop.dot("drift");
  await laptop.ok("untrack --delete ~/.a");

  expect(await laptop.json("history ~/.a")).toMatchObject({
    path: "~/.a",
    versions: [
      { version: 3, event: "deleted", hash: null },
      { version: 2, event: "edited", host: "laptop", size: 8, at: expect.stringMatching(/Z$/) },
      { version: 1, hash: expect.stringMatching(/^[0-9a-f]{16}$/) },
    ],
  });
  expect((await laptop.ok("show ~/.a")).stdout).toBe("unsaved\n");
  await laptop.ok("restore ~/.a");
  expect(laptop.read("~/.a")).toBe("unsaved\n");
});

test("show gives the very bytes, and says what is wrong with an --at that names nothing", async () => {
  const binary = Buffer.from([0, 255, 13, 10]);
  const laptop = await withVersions([binary, "two"]);
  expect((await laptop.ok("show ~/.a --at 1")).bytes).toEqual(binary);
  expect((await laptop.ok("show ~/.a --at 2999-01-01")).stdout).toBe("two");

  const refusals = {
    9: /no version 9/,
    "3d": /as old as/,
    "2031-02-30": /not a date/,
    x: /revision/,
  };
  for (const [at, message] of Object.entries(refusals)) {
    const { exit, stderr } = await laptop.dot(`show ~/.a --at ${at}`);
    expect([exit, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
  expect((await laptop.json("history ~/.other")).error.code).toBe("not-managed");
});

test("a restore is a local edit that apply leaves alone and undo takes back", async () => {
  const laptop = await withVersions(["one\n", "two\n"]);
  await laptop.ok("restore ~/.a --dry-run");
  expect(laptop.read("~/.a")).toBe("two\n");
  await laptop.ok("restore ~/.a");

  expect(await laptop.states()).toEqual({ "~/.a": "modified" });
  expect((await laptop.dot("apply")).exit).toBe(1);
  expect(laptop.read("~/.a")).toBe("one\n");
  await laptop.ok("undo");
  expect([laptop.read("~/.a"), await laptop.states()]).toEqual(["two\n", {}]);
});

test("restoring the base while the repo has moved on is a local edit too", async () => {
  const laptop = await withVersions(["one\n"]);
  laptop.write("~/.a", "edit\n");
  laptop.repo.write(".a", "newer\n");
  await laptop.ok("restore ~/.a --at 1");
  await laptop.ok("sync");
  expect([laptop.read("~/.a"), await laptop.states()]).toEqual(["one\n", { "~/.a": "modified" }]);
});

test.each(["symlink", "hardlink"])("a restore keeps a %s linked", async (method) => {
  const laptop = await withVersions(["one\n", "two\n"], `--method ${method}`);
  await laptop.ok("restore ~/.a --at 1");
  expect(laptop.repo.read(".a")).toBe("one\n");
  expect(await laptop.states()).toEqual({ "~/.a": "modified" });
  laptop.write("~/.a", "three\n");
  expect(laptop.repo.read(".a")).toBe("three\n");
});

test.each(["", "--link-dir"])(
  "linked files come back from the ledger when the repo is gone %s",
  async (flag) => {
    const laptop = await machine({ "~/.d/a": "a\n", "~/.d/sub/b": "b\n" });
    const before = laptop.folder("~/.d").tree();
    await laptop.ok(`track ~/.d --method symlink ${flag}`);
    laptop.repo.remove("");

    await laptop.ok("restore ~/.d");
    expect([laptop.link("~/.d"), laptop.folder("~/.d").tree()]).toEqual([null, before]);
  },
);

test("an adopted repo has a past from the first day, and --at takes a git revision", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { ".old": "line\n".repeat(9) });
  repo.git("mv", ".old", ".a");
  repo.commit("Rename it");
  repo.write(".a", "latest\n");
  repo.commit("Rewrite it");
  await laptop.ok("apply");

  const { versions } = await laptop.json("history ~/.a");
  expect(versions.map(({ version, commit }) => version ?? commit.subject)).toEqual([
    1,
    "Rewrite it",
    "Rename it",
    "Change files",
  ]);
  expect(versions[1].hash).toBe(versions[0].hash);
  expect((await laptop.ok(`show ~/.a --at ${versions[3].commit.id}`)).stdout).toContain("line");
  expect(await laptop.dot("diff --at HEAD~1")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/-line\n\+latest/),
  });
  await laptop.ok("restore ~/.a --at HEAD~1");
  expect([laptop.read("~/.a"), repo.read(".a")]).toEqual(["line\n".repeat(9), "latest\n"]);
});

test("a template's source is never restored as its output", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    ".a": "{{@@ os @@}}\n",
    "dot.yaml": "files: { ~/.a: { template: true } }",
  });
  await laptop.ok("apply");
  expect((await laptop.json("restore ~/.a --at HEAD")).error.code).toBe("generated");
});

test("a secret's history has no hash and no content, and it can still be restored", async () => {
  const laptop = await withVersions(["first-word\n", "second-word\n"], "--encrypt");
  const { versions } = await laptop.json("history ~/.a --patch");
  expect(versions.map(({ hash }) => hash)).toEqual([null, null]);
  expect(JSON.stringify(versions)).not.toContain("-word");
  await laptop.ok("restore ~/.a --at 1");
  expect(laptop.read("~/.a")).toBe("first-word\n");
});

test("diff exits 1 with a patch, and 0 with nothing", async () => {
  const laptop = await withVersions(["one\n"]);
  expect(await laptop.dot("diff")).toMatchObject({ exit: 0, stdout: "" });
  laptop.write("~/.a", "two\n");
  expect(await laptop.dot("diff")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/-one\n\+two/),
  });
  expect((await laptop.json("diff ~/.a")).entries).toMatchObject([{ state: "modified", added: 1 }]);
});
