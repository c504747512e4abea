import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const blamed = async (host, flags = "") =>
  (await host.json(`blame ~/.rc ${flags}`.trim())).lines.map(
    ({ text, version, event, commit, saved }) => [text, version ?? commit.subject, event, saved],
  );
const rows = async (host, line) =>
  (await host.json(`history ${line}`.trim())).versions.map(({ path, host, event, match }) =>
    [path, host, event, match].filter(Boolean).join(" "),
  );

/** An adopted repo whose two commits are years old. */
async function adopted() {
  const laptop = await machine();
  const repo = laptop.folder("dots").fill({});
  repo.git("init", "--quiet");
  const commit = (subject, date) => {
    repo.git("add", "--all");
    repo.git("commit", "--quiet", `--date=${date}T12:00`, "-m", subject);
  };
  repo.fill({ ".old": "one\nconda\nthree\nfour\n", ".config/a": "a\n" });
  commit("First", "2020-01-01");
  repo.git("mv", ".old", ".rc");
  repo.write(".rc", "one\nconda\nthree\nfour\ntwo\n");
  commit("Second", "2021-01-01");
  await laptop.ok("repo add ~/dots");
  await laptop.ok("apply");
  return laptop;
}

test("blame knows unsaved lines, and asks git about those older than the ledger", async () => {
  const laptop = await adopted();
  laptop.write("~/.rc", "one\nsaved\ntwo");
  await laptop.ok("save");
  laptop.write("~/.rc", "one\nsaved\ntwo\nunsaved\n");
  expect(await blamed(laptop)).toEqual([
    ["one", "First", "committed", true],
    ["saved", 2, "edited", true],
    ["two", "Second", "committed", true],
    ["unsaved", 3, "edited", false],
  ]);
  const { lines } = await laptop.json("blame ~/.rc");
  expect(lines[0]).toMatchObject({ line: 1, host: null, at: "2020-01-01T12:00:00.000Z" });
  expect((await laptop.ok("blame ~/.rc")).stdout).toMatch(
    /laptop +edited, not saved +4 {2}unsaved\n$/,
  );
});

test("a tracked line came by `track`, not by the commit after it, and outlives the file", async () => {
  const { laptop } = await published({ "~/.rc": "one\r\n" });
  laptop.remove("~/.rc");
  expect(await blamed(laptop)).toEqual([["one", 1, "tracked", true]]);
});

test("blame hides secrets, and refuses what has no lines", async () => {
  const laptop = await machine({
    ".rc": "hunter2\n",
    ".bin": "\0",
    ".d/a": "",
    ".u16": Buffer.from("\ufeffa\nb\n", "utf16le"),
  });
  await laptop.ok("track --encrypt .rc");
  await laptop.ok("track .bin .d .u16");
  expect([(await blamed(laptop))[0][0], (await blamed(laptop, "--reveal"))[0][0]]).toEqual([
    "********",
    "hunter2",
  ]);
  expect((await laptop.json("blame .u16")).lines.map(({ text }) => text)).toEqual(["a", "b"]);
  expect((await laptop.json("blame .bin")).error.code).toBe("not-text");
  expect((await laptop.json("blame .d")).error.code).toBe("usage");
});

test("history without a file is one timeline, which --since and a directory narrow", async () => {
  const laptop = await adopted();
  expect((await rows(laptop, "")).toSorted()).toEqual([
    "~/.config/a committed",
    "~/.config/a laptop applied",
    "~/.rc committed",
    "~/.rc laptop applied",
  ]);
  laptop.write("~/.rc", "edited\n");
  const recent = await rows(laptop, "--since yesterday");
  expect([recent.length, recent[0]]).toEqual([3, "~/.rc laptop edited"]);
  expect(await rows(laptop, "~/.config")).toEqual([
    "~/.config/a laptop applied",
    "~/.config/a committed",
  ]);
  expect(await rows(laptop, "~/.rc --since 2020-06")).toEqual([
    "laptop edited",
    "laptop applied",
    "committed",
  ]);
  expect((await laptop.ok("history --since 1h --patch")).stdout).toContain("+edited");
  expect((await laptop.json("history --since soon")).error.code).toBe("usage");
});

test("--since shows what changed on other hosts, and untracked files", async () => {
  const { laptop, remote } = await published({ "~/.a": "1\n", "~/.b": "1\n" });
  const desktop = await joined(remote);
  desktop.write("~/.a", "2\n");
  await desktop.ok("sync");
  await laptop.ok("sync");
  await laptop.ok("untrack ~/.b");
  expect(await rows(laptop, "--since 1h")).toEqual(
    expect.arrayContaining(["~/.a desktop edited", "~/.b laptop tracked", "~/.b committed"]),
  );
});

test("--search finds when a text came and when it went", async () => {
  const laptop = await adopted();
  for (const content of ["one\n", "two\n", "two\nconda\n"]) {
    laptop.write("~/.rc", content);
    await laptop.dot("drift");
  }
  expect(await rows(laptop, "--search conda")).toEqual([
    "~/.rc laptop edited added",
    "~/.rc laptop edited removed",
    "~/.rc laptop applied added",
    "~/.rc committed added",
  ]);
  expect((await laptop.ok("history ~/.rc --search .*")).stdout).toBe("No version matches.\n");
});
