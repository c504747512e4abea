import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { effort, tally } from "../../support/effort.js";
import { machine } from "../../support/machine.js";

const KIB = 1024;

/** Mounts a file system of 4 MiB, and returns a function that leaves this much of it free. */
function smallDisk(folder, skip) {
  fs.mkdirSync(folder.root, { recursive: true });
  const { status } = spawnSync("mount", ["-t", "tmpfs", "-o", "size=4m", "tmpfs", folder.root]);
  skip(status !== 0, "mounting a tmpfs needs Linux and root");
  onTestFinished(() => void execFileSync("umount", [folder.root]));
  return (free) => {
    fs.rmSync(folder.path("ballast"), { force: true });
    const { bavail, bsize } = fs.statfsSync(folder.root);
    if (free < bavail * bsize) folder.write("ballast", Buffer.alloc(bavail * bsize - free));
  };
}

test("on a full disk each file is old or new, failures are named, and a rerun finishes", async ({
  skip,
}) => {
  const laptop = await machine();
  const leaveFree = smallDisk(laptop.folder("~/.d"), skip);
  const big = randomBytes(200 * KIB);
  await laptop.addRepo("dots", { ".d/a": "a\n", ".d/big": big, ".d/z": "z\n" });
  laptop.write("~/.d/big", "old\n");
  leaveFree(64 * KIB);

  expect(await laptop.json("apply --force")).toMatchObject({
    changes: [{ path: "~/.d/a" }, { path: "~/.d/z" }],
    skipped: [{ path: "~/.d/big", reason: "the disk is full" }],
  });
  expect(laptop.read("~/.d/big")).toBe("old\n");
  expect(fs.readdirSync(laptop.path("~/.d")).sort()).toEqual(["a", "ballast", "big", "z"]);
  leaveFree(Number.POSITIVE_INFINITY);
  await laptop.ok("apply --force");
  expect(laptop.bytes("~/.d/big").equals(big)).toBe(true);
});

test("however little room the ledger's own disk has, nothing is lost", { timeout: 0 }, async ({
  skip,
}) => {
  const laptop = await machine();
  const leaveFree = smallDisk(laptop, skip);
  const repo = await laptop.addRepo("dots", { ".a": "" });
  const outcomes = new Set();

  for (let free = 0; free <= 400 * KIB; free += (effort > 1 ? 4 : 40) * KIB) {
    const [mine, theirs] = [1, 2].map(() => randomBytes(20 * KIB).toString("hex"));
    laptop.write("~/.a", mine);
    repo.write(".a", theirs);
    leaveFree(free);
    const { exit, stdout, stderr } = await laptop.dot("apply --force");
    outcomes.add(exit);
    if (exit !== 0) expect(stdout + stderr, `${free} free`).toMatch(/free (some )?space/);
    expect([mine, theirs]).toContain(laptop.read("~/.a"));

    leaveFree(Number.POSITIVE_INFINITY);
    await laptop.ok("apply --force");
    expect(laptop.read("~/.a")).toBe(theirs);
    await laptop.ok("undo");
    expect(laptop.read("~/.a")).toBe(mine);
    expect(fs.readdirSync(laptop.home).sort()).toEqual([".a", ".local", "dots"]);
    await laptop.ok("gc --keep 1 --older-than 0d");
    tally("full disk");
  }
  expect([...outcomes]).toEqual(expect.arrayContaining([0, 2]));
  await laptop.ok("doctor");
});
