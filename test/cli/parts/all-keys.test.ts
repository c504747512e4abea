import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const CODE = "~/.config/Code/User/settings.json";
const SOURCE = CODE.slice(2);
const pretty = (settings) => `${JSON.stringify(settings, null, 4)}\n`;
const settingsOf = (host, path = CODE) => JSON.parse(host.read(path));

/** Changes settings, and writes the file in reverse order. */
function rewrite(host, changes = {}, path = CODE) {
  const settings = Object.entries({ ...settingsOf(host, path), ...changes });
  host.write(path, pretty(Object.fromEntries(settings.reverse())));
}

test("two hosts share five settings and keep their own others, with no drift and no conflict", async () => {
  const shared = {
    "editor.fontSize": 13,
    "editor.tabSize": 2,
    "files.eol": "\n",
    "workbench.colorTheme": "A",
    "editor.rulers": [80],
  };
  const flags = Object.keys(shared)
    .map((key) => `--key ${key}`)
    .join(" ");
  const { remote, laptop } = await published(
    { [CODE]: pretty({ ...shared, "laptop.only": 1 }) },
    flags,
  );
  const desktop = await joined(remote, "desktop", {
    files: { [CODE]: pretty({ "desktop.only": 2 }) },
  });

  for (const round of [1, 2, 3]) {
    rewrite(laptop, { "editor.fontSize": 13 + round, "laptop.only": round });
    rewrite(desktop, { "editor.tabSize": 2 + round, "desktop.only": -round });
    // Saved before the sync, saved by the sync, and merged where only the disk has the edit.
    if (round === 1) for (const host of [laptop, desktop]) await host.ok("save");
    await laptop.ok("sync --save");
    await desktop.dot(round === 3 ? "sync" : "sync --save");
    expect(await desktop.states()).toEqual(round === 3 ? { [CODE]: "modified" } : {});
    await desktop.ok("sync --save");
    await laptop.ok("sync");

    const now = { ...shared, "editor.fontSize": 13 + round, "editor.tabSize": 2 + round };
    expect(settingsOf(laptop)).toEqual({ ...now, "laptop.only": round });
    expect(settingsOf(desktop)).toEqual({ ...now, "desktop.only": -round });
    for (const host of [laptop, desktop]) {
      rewrite(host);
      expect(await host.states()).toEqual({});
    }
  }
  expect(remote.git("log", "--all", "-p")).not.toContain(".only");
});

test("one key that both hosts change is a conflict", async () => {
  const { remote, laptop } = await published({ [CODE]: pretty({ a: 1 }) }, "--key a");
  const desktop = await joined(remote);
  rewrite(laptop, { a: 2 });
  rewrite(desktop, { a: 3, own: 1 });
  await laptop.ok("sync --save");
  expect((await desktop.dot("sync --save")).exit).toBe(1);
  expect(settingsOf(desktop)).toEqual({ a: 3, own: 1 });
  await desktop.ok("sync --prefer remote");
  expect(settingsOf(desktop)).toEqual({ a: 2, own: 1 });
});

test.each(["local", "remote"])(
  "a conflict in git over one key is settled by --prefer %s, and the rest stays",
  async (side) => {
    const { remote, laptop } = await published({ [CODE]: pretty({ a: 1 }) }, "--key a");
    const desktop = await joined(remote);
    rewrite(laptop, { a: 2 });
    rewrite(desktop, { a: 3, own: 1 });
    await laptop.ok("sync --save");
    await desktop.ok("save");
    expect((await desktop.dot("sync")).exit).toBe(1);
    rewrite(desktop, { own: 2 });
    await desktop.ok(`sync --prefer ${side}`);
    expect(settingsOf(desktop)).toEqual({ a: side === "local" ? 3 : 2, own: 2 });
    expect(settingsOf(desktop.repo, SOURCE)).toEqual({ a: side === "local" ? 3 : 2 });
  },
);

test("two hosts that each add a key of an INI file are joined", async () => {
  const files = { "~/.config/kdeglobals": "[General]\na=1\nb=2\nc=3\n" };
  const { remote, laptop } = await published(files, "--key General.a");
  const desktop = await joined(remote, "desktop", { files });
  await laptop.ok("track ~/.config/kdeglobals --key General.b");
  await desktop.ok("track ~/.config/kdeglobals --key General.c");
  for (const host of [laptop, desktop, laptop]) await host.ok("sync");
  expect(laptop.repo.read(".config/kdeglobals").split("\n").sort()).toEqual([
    "",
    "[General]",
    "a=1",
    "b=2",
    "c=3",
  ]);
});

test("track --app compares by keys, and leaves the zoom level to each host", async () => {
  const laptop = await machine({ [CODE]: pretty({ a: 1, "window.zoomLevel": 2, b: 2 }) });
  await laptop.ok("track --app vscode");
  expect(settingsOf(laptop.repo, SOURCE)).toEqual({ a: 1, b: 2 });
  rewrite(laptop, { "window.zoomLevel": 3 });
  expect(await laptop.states()).toEqual({});

  rewrite(laptop, { c: 3 });
  expect((await laptop.json("drift")).entries).toMatchObject([{ state: "modified", keys: ["c"] }]);
  await laptop.ok("save");
  expect(settingsOf(laptop.repo, SOURCE)).toEqual({ a: 1, b: 2, c: 3 });
  laptop.repo.write(SOURCE, pretty({ b: 5 }));
  await laptop.ok("apply");
  expect(settingsOf(laptop)).toEqual({ b: 5, "window.zoomLevel": 3 });
});

test("track --app takes a file whole if it is to be linked, or does not parse", async () => {
  const laptop = await machine({
    [CODE]: pretty({ "window.zoomLevel": 2 }),
    "~/.config/zed/settings.json": "{ oops",
  });
  await laptop.ok("track --app vscode --method symlink");
  await laptop.ok("track --app zed");
  expect(laptop.repo.read("dot.yaml")).not.toContain("compare");
  expect(await laptop.states()).toEqual({});
});

test("ignore --key takes a key out of the repo, and every host keeps its value", async () => {
  const { remote, laptop } = await published({ [CODE]: pretty({ a: 1, zoom: 1, b: 1 }) });
  const desktop = await joined(remote);
  laptop.write(CODE, pretty({ a: 1, zoom: 2, b: 1 }));
  await laptop.ok(`ignore ${CODE} --key zoom`);
  expect(await laptop.states()).toEqual({});
  expect(laptop.repo.read(SOURCE)).toBe(pretty({ a: 1, b: 1 }));

  laptop.write(CODE, `// new\n${pretty({ a: 2, zoom: 3, b: 1 })}`);
  await laptop.ok("sync --save");
  await desktop.ok("sync");
  expect(laptop.repo.read(SOURCE)).toBe(`// new\n${pretty({ a: 2, b: 1 })}`);
  expect(JSON.parse(desktop.read(CODE).replace("// new", ""))).toEqual({ a: 2, zoom: 1, b: 1 });
  expect(await desktop.states()).toEqual({});

  await laptop.ok(`ignore --remove ${CODE} --key zoom`);
  expect(await laptop.states()).toEqual({ [CODE]: "modified" });
});

test("ignore --key lets go of one of some keys, and refuses a link", async () => {
  const laptop = await machine({ [CODE]: pretty({ a: 1, b: 1 }), "~/l.json": "{}" });
  await laptop.ok(`track ${CODE} --key a --key b`);
  await laptop.ok(`ignore ${CODE} --key b`);
  expect(settingsOf(laptop.repo, SOURCE)).toEqual({ a: 1 });
  expect(await laptop.states()).toEqual({});
  await laptop.ok("track ~/l.json --method symlink");
  expect((await laptop.dot("ignore ~/l.json --key a")).stderr).toContain("--method copy");
});

test("after undo of ignore --key, an edit of the key is an edit again", async () => {
  const laptop = await machine({ [CODE]: pretty({ a: 1, b: 1 }) });
  await laptop.ok(`track ${CODE} --key a --key b`);
  rewrite(laptop, { b: 2 });
  await laptop.ok(`ignore ${CODE} --key b`);
  await laptop.ok("drift");
  await laptop.ok("undo");
  expect(await laptop.states()).toEqual({ [CODE]: "modified" });
});

test("diff --incoming shows the keys that a pull joins with a local edit", async () => {
  const { remote, laptop } = await published({ [CODE]: pretty({ a: 1, b: 1 }) }, "--key a --key b");
  const desktop = await joined(remote);
  rewrite(laptop, { a: 2 });
  await laptop.ok("sync --save");
  rewrite(desktop, { b: 2 });
  expect((await desktop.json("diff --incoming")).entries).toMatchObject([
    { note: null, added: 1, patch: expect.stringContaining('+    "a": 2') },
  ]);
  await desktop.dot("pull");
  expect(settingsOf(desktop)).toEqual({ a: 2, b: 2 });
});

test("merge and sync join different keys on one line of a whole file", async () => {
  const { remote, laptop } = await published({ "~/a.json": '{"a":1,"b":1,"c":1}' });
  const desktop = await joined(remote);
  laptop.write("~/a.json", '{"a":2,"b":1,"c":1}');
  await laptop.ok("sync --save");
  desktop.write("~/a.json", '{"a":1,"b":2,"c":1}');
  await desktop.ok("save");
  desktop.write("~/a.json", '{"a":1,"b":2,"c":2}');
  await desktop.dot("sync");
  await desktop.ok("merge");
  expect(desktop.read("~/a.json")).toBe('{"a":2,"b":2,"c":2}');
  expect(await desktop.states()).toEqual({});
});

test("history --key lists only the versions that change the key, with its value", async () => {
  const laptop = await machine({ [CODE]: pretty({ a: 1, b: 1 }) });
  await laptop.ok(`track ${CODE}`);
  for (const text of ['{"b":2,"a":1}', "{ broken", '{"a":1.0}', '{"a":{"x":true}}', "{}"]) {
    laptop.write(CODE, text);
    await laptop.dot("drift");
  }
  const { versions } = await laptop.json(`history ${CODE} --key a`);
  expect(versions.map(({ version, value }) => [version, value])).toEqual([
    [6, null],
    [5, "x = true"],
    [1, "1"],
  ]);
  expect((await laptop.json("history --key a")).error.code).toBe("usage");
});

test("history --key masks a secret", async () => {
  const laptop = await machine({ [CODE]: "{}" });
  await laptop.ok(`track ${CODE}`);
  laptop.write(CODE, pretty({ password: `ghp_${"kq8Zr3".repeat(6)}` }));
  await laptop.dot("drift");
  expect((await laptop.ok(`history ${CODE} --key password`)).stdout).not.toContain("kq8Zr3");
  expect((await laptop.ok(`history ${CODE} --key password --reveal`)).stdout).toContain("kq8Zr3");
});
