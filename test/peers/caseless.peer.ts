import fs from "node:fs";
import { expect, test } from "vitest";
import { joined, published } from "../support/hosts.js";
import { machine } from "../support/machine.js";

const disk = process.env.DOT_TEST_CASELESS;
const [NFC, NFD] = ["caf\u00e9", "cafe\u0301"];

const namesIn = (folder, path) => fs.readdirSync(folder.path(path)).sort();
const tipOn = (remote) => remote.git("rev-parse", "--branches");
const namesOn = (remote) =>
  remote
    .git("ls-tree", "-rz", "--name-only", tipOn(remote))
    .split("\0")
    .filter((name) => name.startsWith(".c/"));

test.each([
  ["case", "copy", "Keys.lua", "keys.lua"],
  ["case", "symlink", "Keys.lua", "keys.lua"],
  ["accents", "copy", NFD, NFC],
])("a change of %s that arrives for a %s is a rename", async (_, method, from, to) => {
  const { laptop, remote } = await published({ [`~/.c/${from}`]: "1" }, `--method ${method}`);
  await laptop.ok("track ~/.c");
  await laptop.ok("sync");
  const mac = await joined(remote, "mac", { disk });
  await laptop.ok(`mv ~/.c/${from} ~/.c/${to}`);
  await laptop.ok("sync");
  await mac.ok("sync");

  expect(await mac.states()).toEqual({});
  await mac.ok("clean --orphans --force");
  expect(namesIn(mac, "~/.c")).toEqual([to]);
  expect(mac.read(`~/.c/${to}`)).toBe("1");
  expect((await mac.ok(`show ~/.c/${from} --at 1`)).stdout).toBe("1");
  expect(namesOn(remote)).toEqual([`.c/${to}`]);
});

test("until it is applied, a renamed file is one entry, keeps its edit, and is not cleaned", async () => {
  const mac = await machine({}, { disk });
  const repo = await mac.addRepo("dots", {
    ".c/A": "a",
    ".c/B": "b",
    "dot.yaml": "files: { ~/.c: { whole: true } }",
  });
  await mac.ok("apply");
  for (const name of ["A", "B"]) repo.git("mv", `.c/${name}`, `.c/${name.toLowerCase()}`);
  mac.write("~/.c/B", "edited");

  expect(await mac.states("~/.c/B")).toEqual({ "~/.c/b": "modified" });
  expect(await mac.states()).toEqual({ "~/.c/a": "outdated", "~/.c/b": "modified" });
  await mac.ok("clean --orphans --force");
  await mac.ok("save");
  await mac.ok("apply");
  expect(namesIn(mac, "~/.c")).toEqual(["a", "b"]);
  expect([mac.read("~/.c/b"), await mac.states()]).toEqual(["edited", {}]);
  await mac.ok("undo");
  expect(namesIn(mac, "~/.c")).toEqual(["A", "B"]);
});

test.each(["copy", "symlink"])(
  "mv changes the case of a file and a directory (%s)",
  async (method) => {
    const files = { "~/.c/Dir/a": "a", "~/.c/Dir/b": "b", "~/.c/File": "f" };
    const { laptop: mac, remote } = await published(files, `--method ${method}`, { disk });
    const other = await joined(remote, "other", { disk });
    const [{ path }] = (await other.json("repo list")).repos;
    other.write(`${path}/.c/Dir/.DS_Store`, "");

    await mac.ok("mv ~/.c/File ~/.c/file");
    await mac.ok("mv ~/.c/Dir ~/.c/dir");
    for (const host of [mac, other, other]) await host.ok("sync");
    expect(namesOn(remote)).toEqual([".c/dir/a", ".c/dir/b", ".c/file"]);
    for (const host of [mac, other]) {
      expect(namesIn(host, "~/.c")).toEqual(["dir", "file"]);
      expect([host.read("~/.c/dir/a"), await host.states()]).toEqual(["a", {}]);
    }
  },
);

test("a path may be typed in any spelling, and the disk may have another than the repo", async () => {
  const mac = await machine({ "~/.c/Keys": "1", [`~/.c/${NFD}`]: "2" }, { disk });
  await mac.ok("track ~/.C");
  await mac.ok(`track ~/.C/KEYS ~/.c/${NFC}`);
  fs.renameSync(mac.path("~/.c/Keys"), mac.path("~/.c/kEYS"));
  await mac.ok("track ~/.c");
  await mac.ok("clean --orphans");

  expect(await mac.states("--all")).toEqual({ "~/.c/Keys": "ok", [`~/.c/${NFD}`]: "ok" });
  expect((await mac.json("track ~/.LOCAL/state/dot/ledger.db")).error.code).toBe("not-trackable");
  await mac.ok("untrack ~/.c/keys");
  expect(mac.read("~/.c/keys")).toBe("1");
});

test("names that only another disk tells apart are named, and nothing is committed for them", async () => {
  const files = { "~/.c/A": "upper", "~/.c/a": "lower", "~/.c/D/x": "x", "~/.c/d/y": "y" };
  const { remote } = await published(files);
  const mac = await machine({}, { name: "mac", disk });
  await mac.dot(`init ${remote.root} --apply --trust`);
  expect(Object.values(await mac.states())).toEqual(["error"]);
  const before = tipOn(remote);

  const { skipped } = await mac.json("sync");
  expect(skipped.map(({ reason }) => reason).join()).toContain(".c/A and .c/a");
  expect(tipOn(remote)).toBe(before);
});

test("of two repos that spell one file differently, the later wins", async () => {
  const mac = await machine({}, { disk });
  await mac.addRepo("first", { ".Rc": "first" });
  await mac.ok("apply");
  await mac.addRepo("second", { ".rc": "second" });
  await mac.ok("apply");
  await mac.ok("clean");
  expect([mac.read("~/.rc"), await mac.states("--all")]).toEqual(["second", { "~/.rc": "ok" }]);
});
