import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const manifest = (...lines) => ({
  "dot.yaml": `files:\n${lines.map((line) => `  ${line}\n`).join("")}`,
});

test("a create_only file is written where it is absent, and its content is never drift", async () => {
  const { remote, laptop } = await published({ "~/state": "first\n" }, "--create-only");
  const desktop = await joined(remote, "desktop", { files: { "~/state": "own\n" } });
  laptop.write("~/state", "changed\n");
  for (const host of [laptop, desktop]) {
    await host.ok("apply --force");
    await host.ok("save");
    expect(await host.states()).toEqual({});
  }
  expect([laptop.read("~/state"), desktop.read("~/state"), laptop.repo.read("state")]).toEqual([
    "changed\n",
    "own\n",
    "first\n",
  ]);

  laptop.remove("~/state");
  expect(await laptop.states()).toEqual({ "~/state": "missing" });
  await laptop.ok("apply");
  laptop.write("~/state", "used\n");
  expect((await laptop.dot("undo")).exit).not.toBe(0);
  expect(laptop.read("~/state")).toBe("used\n");
});

test("a create_only file that its program has changed is an edited leftover", async () => {
  const laptop = await machine({ "~/state": "first\n" });
  await laptop.ok("track --create-only ~/state");
  laptop.write("~/state", "changed\n");
  await laptop.ok("drift");
  laptop.repo.remove("state");
  expect((await laptop.dot("clean")).exit).toBe(1);
  expect(laptop.read("~/state")).toBe("changed\n");
});

test("what must be absent is a leftover wherever it is found, and undo brings it back", async () => {
  const laptop = await machine({ "~/.old-rc": "old\n", "~/.old/a/b": "b\n", "~/.mac": "m\n" });
  const lines = [
    "~/.old-rc: { absent: true }",
    "~/.old: { absent: true }",
    `~/.mac: { absent: true, when: "host == 'mac'" }`,
  ];
  await laptop.addRepo("dots", manifest(...lines), "--trust");
  expect(await laptop.states()).toEqual({ "~/.old-rc": "leftover", "~/.old/a/b": "leftover" });
  await laptop.ok("clean");
  expect(["~/.old-rc", "~/.old", "~/.mac"].map((it) => laptop.exists(it))).toEqual([
    false,
    false,
    true,
  ]);
  expect(await laptop.states()).toEqual({});
  await laptop.ok("undo");
  expect(laptop.read("~/.old/a/b")).toBe("b\n");
  expect(await laptop.states("~/.old-rc")).toEqual({ "~/.old-rc": "leftover" });

  await laptop.ok("track ~/.old-rc");
  expect(await laptop.states("~/.old-rc")).toEqual({});
});

test("an untrusted repo deletes nothing, and no repo can want home absent", async () => {
  const laptop = await machine({ "~/.ssh/key": "k\n" });
  const repo = await laptop.addRepo("dots", manifest("~/.ssh: { absent: true }"));
  await laptop.ok("repo trust dots --revoke");
  expect(await laptop.states()).toEqual({ "~/.ssh": "error" });
  await laptop.dot("clean --force");
  await laptop.ok("repo trust dots");
  repo.fill(manifest('"~": { absent: true }'));
  expect(Object.values(await laptop.states())).toEqual(["error"]);
  await laptop.dot("clean --force");
  expect(laptop.read("~/.ssh/key")).toBe("k\n");
});

test.each([
  "{ part: keys, create_only: true }",
  "{ part: block, local_keys: [a] }",
  "{ absent: true, template: true }",
  "{ part: lines }",
  "{ format: xml }",
])("the settings %s are refused with their line", async (settings) => {
  const laptop = await machine({ "~/a": "" });
  await laptop.ok("track ~/a");
  laptop.repo.fill(manifest(`~/a: ${settings}`));
  expect((await laptop.dot("apply")).stderr).toContain("dot.yaml, line 2");
});

test("a change to the source of a create_only file is no version of that file", async () => {
  const laptop = await machine();
  const files = { "dot.yaml": "files: { ~/.rc: { create_only: true } }", ".rc": "first\n" };
  const repo = await laptop.addRepo("dots", files);
  await laptop.ok("apply");
  repo.write(".rc", "second\n");
  expect(await laptop.states()).toEqual({});
  expect((await laptop.ok("show ~/.rc")).stdout).toBe("first\n");
});
