import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const MANIFEST = `
files:
  ~/app: { before: [stop], after: [start] }
actions:
  stop: echo "stop $(cat ~/app/a 2>/dev/null)" >> ~/log; test ! -e ~/stop-fails
  start: echo "start $(cat ~/app/a)" >> ~/log; test ! -e ~/start-fails
  always: echo always >> ~/log
after_apply: [always]
`;

async function withActions() {
  const laptop = await machine();
  const files = { "dot.yaml": MANIFEST, "app/a": "1", "app/b": "1", other: "" };
  const repo = await laptop.addRepo("r", files, "--trust");
  const applied = async (flags = "") => {
    laptop.write("log", "");
    const { exit } = await laptop.dot(`apply ${flags}`);
    return [exit, ...laptop.read("log").split("\n").filter(Boolean)];
  };
  return { laptop, repo, applied };
}

test("actions run once an apply, and before and after only if their file changed", async () => {
  const { repo, applied } = await withActions();

  expect(await applied()).toEqual([0, "stop ", "start 1", "always"]);
  repo.write("other", "changed");
  expect(await applied()).toEqual([0, "always"]);
  repo.write("app/a", "2");
  expect(await applied("--dry-run")).toEqual([0]);
  expect(await applied()).toEqual([0, "stop 1", "start 2", "always"]);
  repo.write("app/a", "3");
  expect(await applied("--no-actions")).toEqual([0]);
});

test("a failed action is tried again by the next apply, until it works", async () => {
  const { laptop, applied } = await withActions();
  laptop.fill({ "stop-fails": "", "start-fails": "" });

  expect(await applied()).toEqual([1, "stop ", "always"]);
  expect([laptop.exists("app"), laptop.exists("other")]).toEqual([false, true]);
  laptop.remove("stop-fails");
  expect(await applied()).toEqual([1, "stop ", "start 1", "always"]);
  expect((await laptop.ok("drift")).stdout).toContain("The action start has yet to succeed");
  laptop.remove("start-fails");
  expect(await applied()).toEqual([0, "start 1", "always"]);
  expect((await laptop.ok("drift")).stdout).not.toContain("action");
  expect(await applied()).toEqual([0, "always"]);
});

test("a path reaches an action through the environment, and its output stays out of the JSON", async () => {
  const laptop = await machine();
  const name = "d/it's $(touch x) a name";
  const manifest =
    'files: { d: { after: note } }\nactions:\n  note: echo "$DOT_TARGET" | tee ~/log';
  const repo = await laptop.addRepo("r", { "dot.yaml": manifest, [name]: "" }, "--trust");

  expect((await laptop.json("apply")).skipped).toEqual([]);
  expect([laptop.read("log"), repo.exists("x")]).toEqual([`${laptop.path(name)}\n`, false]);
});

test("the executables in ~/.dotfiles.d of all repos run in name order, once each", async () => {
  const laptop = await machine();
  const script = (word, mode = 0o755) => ({ content: `#!/bin/sh\necho ${word} >> ~/log\n`, mode });
  await laptop.addRepo(
    "a",
    { ".dotfiles.d/30 it's": script("third"), ".dotfiles.d/10": script("first") },
    "--trust",
  );
  await laptop.addRepo(
    "b",
    { ".dotfiles.d/20": script("second"), ".dotfiles.d/notes": script("no", 0o644) },
    "--trust",
  );
  laptop.fill({ ".dotfiles.d/40": script("local") });

  await laptop.ok("apply");

  expect(laptop.read("log")).toBe("first\nsecond\nthird\nlocal\n");
});

test("a failed action says whether its files were written", async () => {
  const { laptop } = await withActions();
  laptop.fill({ "stop-fails": "", "start-fails": "" });

  expect((await laptop.dot("apply")).stdout).toContain("none of its 2 files was written");
  laptop.remove("stop-fails");
  expect((await laptop.dot("apply")).stdout).toContain("after the file was written");
});
