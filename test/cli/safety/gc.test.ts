import { randomBytes } from "node:crypto";
import fs from "node:fs";
import Database from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import { LEDGER, query, STATE, tracesOf } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const DAY = 86_400_000;

async function saveEach(laptop, path, contents) {
  for (const content of contents) {
    laptop.write(path, content);
    await laptop.ok("save");
  }
}

async function versionsOf(laptop, path) {
  return (await laptop.json(`history ${path}`)).versions.map(({ version }) => version);
}

describe("thinning", () => {
  test("drops only what is both old and not among the newest", async () => {
    const laptop = await machine({ "~/.a": "1\n" });
    await laptop.ok("track ~/.a");
    await saveEach(laptop, "~/.a", ["2\n", "3\n", "4\n", "5\n"]);
    query(laptop, "update versions set at = at - ? where version <= 3", 100 * DAY);

    await laptop.ok("gc");
    expect(await versionsOf(laptop, "~/.a")).toEqual([5, 4, 3, 2, 1]);
    await laptop.ok("gc --keep 3");
    expect(await versionsOf(laptop, "~/.a")).toEqual([5, 4, 3]);
    await laptop.ok("gc --keep 1");
    expect(await versionsOf(laptop, "~/.a")).toEqual([5, 4]);

    for (let step = 0; step < 4; step++) await laptop.ok("undo");
    expect(laptop.repo.read(".a")).toBe("1\n");
  });

  test("gives the space back, as the dry run said", async () => {
    const [first, ...later] = [1, 2, 3, 4, 5].map(() => randomBytes(500_000));
    const laptop = await machine({ "~/.big": first });
    await laptop.ok("track ~/.big");
    await saveEach(laptop, "~/.big", later);
    const before = laptop.bytes(LEDGER);

    const planned = await laptop.json("gc --keep 1 --older-than 0d --dry-run");
    expect(laptop.bytes(LEDGER).equals(before)).toBe(true);
    const dropped = { versions: 4, operations: 4, blobs: 3 };
    expect(planned).toMatchObject(dropped);
    expect(await laptop.json("gc --keep 1 --older-than 0d")).toMatchObject(dropped);
    expect(laptop.lstat(LEDGER).size).toBeLessThan(before.length - 1_400_000);

    await laptop.ok("undo");
    expect(laptop.repo.bytes(".big").equals(later[2])).toBe(true);
  });

  test("keeps a base that newer versions have passed, and a deleted file's last content", async () => {
    const laptop = await machine({ "~/.linked": "base\n", "~/.gone": "last words\n" });
    await laptop.ok("track ~/.linked ~/.gone --method symlink");
    await laptop.ok("untrack --delete ~/.gone");
    for (const content of ["edit 1\n", "edit 2\n"]) {
      laptop.write("~/.linked", content);
      await laptop.dot("drift");
    }
    await laptop.ok("gc --keep 1 --older-than 0d");

    await laptop.ok("apply --force ~/.linked");
    await laptop.ok("restore ~/.gone");
    expect([laptop.read("~/.linked"), laptop.read("~/.gone")]).toEqual(["base\n", "last words\n"]);
  });

  test("prunes the stat cache of files that are no longer managed", async () => {
    const laptop = await machine({ "~/.a": "a\n", "~/.b": "b\n" });
    await laptop.ok("track ~/.a ~/.b");
    await laptop.ok("drift");
    await laptop.ok("untrack ~/.b");
    await laptop.ok("gc");
    expect(query(laptop, "select directory, names from stamps order by 1")).toEqual([
      { directory: "~", names: ".a" },
      { directory: "~/.local/share/dot/repo", names: ".a" },
    ]);
  });

  test("refuses what is no age, and makes no ledger", async () => {
    const laptop = await machine();
    expect((await laptop.json("gc --older-than 30")).error.message).toBe('"30" is not an age');
    await laptop.ok("gc");
    expect(laptop.exists(STATE)).toBe(false);
  });
});

/** A secret in two versions, in the log that a second connection keeps alive, and in a backup. */
async function leaky() {
  const laptop = await machine({ "~/.netrc": "hunter-one\n", "~/.other": "harmless\n" });
  await laptop.ok("track ~/.netrc ~/.other");
  laptop.repo.commit();
  fs.copyFileSync(laptop.path(LEDGER), laptop.path(`${LEDGER}.format-1.backup`));
  const watcher = new Database(laptop.path(LEDGER));
  watcher.prepare("select 1 from repos").get();
  onTestFinished(() => void watcher.close());
  await saveEach(laptop, "~/.netrc", ["hunter-two\n"]);
  expect(tracesOf(laptop, "hunter-")).toEqual([
    "ledger.db",
    "ledger.db-wal",
    "ledger.db.format-1.backup",
  ]);
  return laptop;
}

describe("--forget", () => {
  test("leaves no trace in the ledger, and says what git still has", async () => {
    const laptop = await leaky();
    await laptop.ok("untrack ~/.netrc");
    await laptop.ok("gc --forget ~/.netrc --dry-run");
    expect(tracesOf(laptop, "hunter-")).toHaveLength(3);

    const { stdout } = await laptop.ok("gc --forget ~/.netrc");
    expect(stdout).toContain("git has ~/.local/share/dot/repo/.netrc in 1 commit");
    await laptop.dot("drift");
    expect(tracesOf(laptop, "hunter-")).toEqual([]);
    expect(await laptop.dot("show ~/.netrc --at 1")).toMatchObject({ exit: 2 });
    expect(laptop.read("~/.netrc")).toBe("hunter-two\n");
    expect((await laptop.ok("show ~/.other --at 1")).stdout).toBe("harmless\n");
  });

  test("of a file that is still tracked warns, and drift keeps its direction", async () => {
    const laptop = await leaky();
    expect((await laptop.ok("gc --forget ~/.netrc")).stdout).toContain("dot untrack ~/.netrc");
    await laptop.ok("drift");
    expect(tracesOf(laptop, "hunter-")).toEqual([]);
    laptop.write("~/.netrc", "no more secrets\n");
    expect(await laptop.states()).toEqual({ "~/.netrc": "modified" });
  });

  test("takes nothing from another file with the same bytes, and names it", async () => {
    const laptop = await machine({ "~/.a": "twin\n", "~/.b": "twin\n" });
    await laptop.ok("track ~/.a ~/.b");
    expect(await laptop.json("gc --forget ~/.a")).toMatchObject({ sharers: ["~/.b"] });
    expect((await laptop.ok("show ~/.b --at 1")).stdout).toBe("twin\n");
    expect((await laptop.json("gc --forget ~/.c")).error.code).toBe("not-managed");
  });
});

describe("turning on encrypt", () => {
  test("with track leaves no plain byte in the ledger, and loses no version or undo", async () => {
    const laptop = await leaky();
    await laptop.ok("track --encrypt ~/.netrc");

    expect(tracesOf(laptop, "hunter-")).toEqual([]);
    expect((await laptop.ok("show ~/.netrc --at 1")).stdout).toBe("hunter-one\n");
    await laptop.ok("undo");
    await laptop.ok("undo");
    expect(laptop.repo.read(".netrc")).toBe("hunter-one\n");
  });

  test("in a manifest from another host does the same, and makes no key", async () => {
    const desktop = await machine({ "~/.netrc": "hunter-two\n" }, { name: "desktop" });
    await desktop.ok("track --encrypt ~/.netrc");
    const laptop = await leaky();
    for (const name of ["dot.yaml", ".netrc"]) laptop.repo.write(name, desktop.repo.read(name));

    expect(await laptop.states()).toEqual({ "~/.netrc": "error" });
    expect(laptop.exists("~/.config/dot/age.key")).toBe(false);
    laptop.write("~/.config/dot/age.key", desktop.read("~/.config/dot/age.key"), 0o600);
    await laptop.dot("drift");
    expect(tracesOf(laptop, "hunter-")).toEqual([]);
  });
});
