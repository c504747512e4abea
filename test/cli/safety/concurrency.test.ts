import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { deployed } from "../../slow/faults/scenarios.js";
import { injectFault } from "../../support/fault-injection.js";
import { keptTexts, LEDGER, query } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const numbers = (count) => [...Array(count).keys()];

/** Private, so that each `track` has to edit the one manifest. */
const privateFiles = (count) =>
  Object.fromEntries(numbers(count).map((n) => [`~/.f${n}`, { content: `f${n}\n`, mode: 0o600 }]));

async function atOnce(laptop, lines, options = {}) {
  const results = await Promise.all(lines.map((line) => laptop.start(line, options).done));
  for (const [index, { exit, stdout, stderr }] of results.entries()) {
    expect(exit, `${lines[index]}: ${stderr}`).toBeLessThan(2);
    expect(stdout + stderr, lines[index]).not.toMatch(/sqlite|locked|ledger|interrupted|error/i);
  }
}

test.each([
  ["a local disk", 20, {}, "wal"],
  ["NFS, with a rollback journal", 8, injectFault({ fileSystem: 0x6969 }), "delete"],
])(
  "first uses at once on %s make one ledger, and lose no update",
  async (_, count, options, journal) => {
    const laptop = await machine(privateFiles(count));
    await atOnce(
      laptop,
      numbers(count).map((n) => `track ~/.f${n}`),
      options,
    );

    expect(query(laptop, "pragma journal_mode")).toEqual([{ journal_mode: journal }]);
    expect(query(laptop, "select name from repos")).toEqual([{ name: "main" }]);
    expect(laptop.repo.read("dot.yaml").match(/0600/g)).toHaveLength(count);
    expect(Object.values(await laptop.states("--all"))).toEqual(Array(count).fill("ok"));
  },
);

test("a dry run does not write to a ledger that another dot has only begun to make", async () => {
  const laptop = await machine({ ...privateFiles(1), [LEDGER]: "" });
  await laptop.ok("track ~/.f0 --dry-run");
  expect(laptop.read(LEDGER)).toBe("");
});

test("twenty different commands at once, watch among them, lose no update", async () => {
  const laptop = await machine({ ...privateFiles(12), "~/.new": "new\n" });
  await laptop.ok(["track", ...Object.keys(privateFiles(12))]);
  const watch = laptop.start("watch");
  onTestFinished(() => void watch.child.kill());
  await once(watch.child.stdout, "data");
  for (const n of [0, 1, 2, 3]) laptop.write(`~/.f${n}`, `saved ${n}\n`);
  for (const n of [4, 5, 6, 7]) laptop.repo.write(`.f${n}`, `applied ${n}\n`);

  await atOnce(laptop, [
    ...[0, 1, 2, 3].map((n) => `save ~/.f${n}`),
    ...[4, 5, 6, 7].map((n) => `apply ~/.f${n}`),
    ...["untrack ~/.f8", "mv ~/.f9 ~/.moved", "track ~/.new", "clean"],
    ...["drift", "drift", "drift", "list", "log", "gc --json", "history ~/.f0"],
  ]);
  watch.child.kill();

  expect(await watch.done).toMatchObject({ exit: 0, stderr: "" });
  expect(await laptop.states()).toEqual({});
  for (const n of [0, 1, 2, 3]) expect(laptop.repo.read(`.f${n}`)).toBe(`saved ${n}\n`);
  for (const n of [4, 5, 6, 7]) expect(laptop.read(`~/.f${n}`)).toBe(`applied ${n}\n`);
  expect((await laptop.json("log")).operations).toHaveLength(12);
  expect([laptop.repo.exists(".f8"), laptop.repo.read(".moved")]).toEqual([false, "f9\n"]);
});

test.each([
  ["the plan", "^commit"],
  ["the temporary file", "^fsync"],
])("a file that is edited after %s was written is not overwritten", async (_, on) => {
  const laptop = await deployed("copy");
  laptop.repo.write(".a", "from the repo\n");
  laptop.repo.write(".d/b", "from the repo\n");

  const { skipped } = await laptop.json("apply", injectFault({ on, run: "echo mine > ~/.a" }));
  expect(skipped).toMatchObject([
    { path: "~/.a", reason: expect.stringContaining("changed while") },
  ]);
  expect([laptop.read("~/.a"), laptop.read("~/.d/b")]).toEqual(["mine\n", "from the repo\n"]);
  expect(await laptop.states()).toEqual({ "~/.a": "conflict" });
});

test("a file that is edited while it is being tracked is not replaced by its link", async () => {
  const laptop = await deployed("symlink");
  laptop.write("~/.c", "c\n");
  const edit = injectFault({ on: "^rename .*/dots/.c$", run: "echo mine > ~/.c" });

  expect((await laptop.json("track ~/.c", edit)).error.code).toBe("changed");
  expect([laptop.read("~/.c"), laptop.link("~/.c")]).toEqual(["mine\n", null]);
  expect(laptop.repo.exists(".c")).toBe(false);
});

test("an edit that keeps size and mtime is seen", async () => {
  const laptop = await deployed("copy");
  await laptop.ok("drift");
  const { size, mtimeMs } = laptop.lstat("~/.a");
  const script = "touch -r .a .times; echo z > .a; touch -r .times .a";
  execFileSync("sh", ["-c", script], { cwd: laptop.home });

  expect(laptop.lstat("~/.a")).toMatchObject({ size, mtimeMs });
  expect(await laptop.states()).toEqual({ "~/.a": "modified" });
});

test("if the ledger is deleted under a running apply, what it overwrites is kept in a new one", async () => {
  const manifest = `files:\n  ~/.a: { before: [wipe] }\nactions:\n  wipe: rm ${LEDGER}*\n`;
  const laptop = await machine({ "~/.a": "mine\n" });
  await laptop.addRepo("dots", { "dot.yaml": manifest, ".a": "a\n" }, "--trust");

  await laptop.ok("apply --force");
  expect(laptop.read("~/.a")).toBe("a\n");
  expect(keptTexts(laptop)).toContain("mine\n");
});
