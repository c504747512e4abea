import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";
import { placesOf } from "../../support/marker.js";

const MIDDLE = "a\nb\nc\nd\n";
const CONDA = '\n# >>> conda initialize >>>\neval "$(conda shell)"\n# <<< conda initialize <<<\n';
const answers = (keys) => ({ input: `${[...keys].join("\n")}\n` });

async function tracked(content, flags = "") {
  const laptop = await machine({ "~/.rc": content });
  await laptop.ok(`track ~/.rc ${flags}`);
  return laptop;
}

test("save --patch keeps my alias and leaves out an installer's block right after it", async () => {
  const laptop = await tracked(MIDDLE);
  const edited = `${MIDDLE}alias g=git\n${CONDA}`;
  laptop.write("~/.rc", edited);
  const before = laptop.tree();
  await laptop.ok("save --patch --dry-run", answers("syn"));
  expect(laptop.tree()).toEqual(before);

  await laptop.ok("save --patch", answers("syn"));
  expect([laptop.repo.read(".rc"), laptop.read("~/.rc")]).toEqual([
    `${MIDDLE}alias g=git\n`,
    edited,
  ]);
  expect(await laptop.states()).toEqual({ "~/.rc": "modified" });
  expect((await laptop.json("diff")).entries).toMatchObject([{ added: 4, removed: 0 }]);
  await laptop.ok("undo");
  expect([laptop.tree(), await laptop.states()]).toEqual([before, { "~/.rc": "modified" }]);

  await laptop.ok("save -p", answers("syn"));
  await laptop.ok("apply --patch", answers("y"));
  expect([laptop.read("~/.rc"), await laptop.states()]).toEqual([`${MIDDLE}alias g=git\n`, {}]);
});

test("the keys of git add -p, over several files, make one operation", async () => {
  const names = [".a", ".b", ".c", ".d", ".e"];
  const fill = (content) => Object.fromEntries(names.map((name) => [name, content]));
  const laptop = await machine(fill(MIDDLE));
  await laptop.ok(["track", ...names]);
  laptop.fill(fill(`1\n${MIDDLE}2\n`));

  const { stderr } = await laptop.ok("save --patch", answers("?adnyyq"));
  expect(stderr).toContain("q - leave this hunk and all the rest");
  expect(names.map((name) => laptop.repo.read(name))).toEqual([
    `1\n${MIDDLE}2\n`,
    MIDDLE,
    `${MIDDLE}2\n`,
    `1\n${MIDDLE}`,
    MIDDLE,
  ]);
  expect(Object.keys(await laptop.states())).toEqual(["~/.b", "~/.c", "~/.d", "~/.e"]);
  await laptop.ok("undo");
  expect(names.map((name) => laptop.repo.read(name))).toEqual(names.map(() => MIDDLE));
});

test("with nobody to answer, nothing is done", async () => {
  const laptop = await tracked("1\n");
  laptop.write("~/.rc", "2\n");
  for (const command of ["save", "apply"])
    expect((await laptop.json(`${command} --patch`)).error.code).toBe("usage");
  expect([laptop.repo.read(".rc"), laptop.read("~/.rc")]).toEqual(["1\n", "2\n"]);
});

test("a line that a template generates blocks no other, not even its neighbour", async () => {
  const laptop = await tracked(`host = {{@@ host @@}}\neditor = vi\n${MIDDLE}`, "--template");
  await laptop.ok("apply --force");
  laptop.write("~/.rc", `host = other\neditor = vim\n${MIDDLE}new\n`);
  expect((await laptop.dot("save")).stdout).toContain("dot save --patch");

  const { exit, stdout } = await laptop.dot("save --patch", answers("yy"));
  expect([exit, stdout]).toEqual([1, expect.stringContaining("the change at line 1")]);
  expect(laptop.repo.read(".rc")).toBe(`host = {{@@ host @@}}\neditor = vim\n${MIDDLE}new\n`);
  expect((await laptop.json("diff")).entries).toMatchObject([
    { state: "modified", added: 1, removed: 1 },
  ]);
});

test("in a conflict, only the local hunks are offered, and the repo's change is never undone", async () => {
  const laptop = await tracked(MIDDLE);
  laptop.write("~/.rc", "1\na\nb\n2\nc\nd\n");
  laptop.repo.write(".rc", `${MIDDLE}theirs\n`);
  await laptop.ok("save --patch", answers("yn"));
  expect([laptop.repo.read(".rc"), await laptop.states()]).toEqual([
    `1\n${MIDDLE}theirs\n`,
    { "~/.rc": "conflict" },
  ]);
  await laptop.ok("save --patch", answers("y"));
  expect(await laptop.states()).toEqual({ "~/.rc": "outdated" });
  await laptop.ok("apply");
  expect(laptop.read("~/.rc")).toBe("1\na\nb\n2\nc\nd\ntheirs\n");
});

test.each([
  ["a part of an update", MIDDLE, `1\n${MIDDLE}2\n`, "yn", `1\n${MIDDLE}`, "outdated"],
  ["a part of an edit", `1\n${MIDDLE}2\n`, MIDDLE, "yn", `${MIDDLE}2\n`, "modified"],
  [
    "the repo's side of a conflict",
    `mine\n${MIDDLE}`,
    `${MIDDLE}2\n`,
    "ny",
    `mine\n${MIDDLE}2\n`,
    "modified",
  ],
  ["the end of the local side", `mine\n${MIDDLE}`, `${MIDDLE}2\n`, "yn", MIDDLE, "outdated"],
  [
    "a part of the repo's side",
    `mine\n${MIDDLE}`,
    "a\nb\n1\nc\nd\n2\n",
    "nyn",
    "mine\na\nb\n1\nc\nd\n",
    "conflict",
  ],
])("apply --patch takes %s, and drift stays true", async (_, local, repo, keys, result, state) => {
  const laptop = await tracked(MIDDLE);
  laptop.write("~/.rc", local);
  laptop.repo.write(".rc", repo);
  const before = await laptop.states();
  await laptop.ok("apply --patch", answers(keys));
  expect([laptop.read("~/.rc"), laptop.repo.read(".rc"), await laptop.states()]).toEqual([
    result,
    repo,
    { "~/.rc": state },
  ]);
  await laptop.ok("undo");
  expect([laptop.read("~/.rc"), await laptop.states()]).toEqual([local, before]);
});

test.each(["symlink", "hardlink"])(
  "apply --patch takes a hunk out of an edit through a %s",
  async (method) => {
    const laptop = await machine();
    const repo = await laptop.addRepo("dots", { ".rc": MIDDLE }, `--method ${method}`);
    await laptop.ok("apply");
    laptop.write("~/.rc", `alias\n${MIDDLE}${CONDA}`);
    await laptop.ok("apply --patch", answers("ny"));
    expect([repo.read(".rc"), await laptop.states()]).toEqual([
      `alias\n${MIDDLE}`,
      { "~/.rc": "modified" },
    ]);
    await laptop.ok("save --patch", answers("y"));
    expect(await laptop.states()).toEqual({});
  },
);

test("a hunk with a secret is masked, and can be left out", async () => {
  const laptop = await tracked(MIDDLE);
  laptop.write("~/.rc", `alias\n${MIDDLE}export TOKEN=ghp_${"a1B".repeat(12)}\n`);
  const { stderr } = await laptop.ok("save --patch", answers("yn"));
  expect([stderr.includes("ghp_"), laptop.repo.read(".rc")]).toEqual([false, `alias\n${MIDDLE}`]);
  expect((await laptop.dot("save --patch", answers("y"))).stdout).toContain("looks like a secret");
});

test("an encrypted file has hunks with --reveal, and stays encrypted", async () => {
  const laptop = await tracked(MIDDLE, "--encrypt");
  laptop.write("~/.rc", `first secret\n${MIDDLE}second secret\n`);
  expect((await laptop.ok("save --patch", answers("n"))).stderr).toContain("Save this file");
  await laptop.ok("save --patch --reveal", answers("yn"));
  expect((await laptop.ok("show --wanted ~/.rc")).stdout).toBe(`first secret\n${MIDDLE}`);
  expect(placesOf(laptop, "first secret")).toEqual([".rc"]);
});

test("binary files and new files are taken whole, and actions run after a part", async () => {
  const laptop = await machine();
  const manifest = "actions: { note: touch ~/ran }\nfiles:\n  ~/.rc: { after: note }\n";
  const repo = await laptop.addRepo(
    "dots",
    { "dot.yaml": manifest, ".rc": MIDDLE, ".bin": "\0a" },
    "--trust",
  );
  await laptop.ok("apply --no-actions");
  repo.fill({ ".bin": "\0b", ".new": "1\n", ".rc": `1\n${MIDDLE}2\n` });
  await laptop.ok("apply --patch", answers("ynyn"));
  expect([await laptop.states(), laptop.exists("ran")]).toEqual([
    { "~/.new": "new", "~/.rc": "outdated" },
    true,
  ]);
});
