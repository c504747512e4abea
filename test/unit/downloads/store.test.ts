import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fetchIntoStore } from "../../../src/downloads/fetch.js";
import { listStored, readStored, removeStored } from "../../../src/downloads/store.js";
import { temporaryPath } from "../../../src/downloads/temporaries.js";
import { expand } from "../../../src/system/home.js";
import { fixture, serve, sha256, tarGz } from "../../support/downloads.js";
import { file, host, modeOf, served } from "./host.js";

test("a download is stored under its pin, and can be read, listed and removed", async () => {
  const bytes = tarGz({ "top/b": "two", "top/a": "one", "top/l": { symlink: "a" } });
  const [laptop, pin] = [host(), sha256(bytes)];
  const id = `archive-${pin}`;
  expect(await laptop.run(listStored)).toEqual([]);
  const { stored } = await laptop.fetch(await served(bytes));

  expect(stored).toMatchObject({ id, files: ["top/a", "top/b", "top/l"] });
  expect(stored.links).toEqual(new Map([["top/l", "a"]]));
  await laptop.run(() => {
    expect(readStored({ type: "archive" }, pin)).toEqual({
      ...stored,
      contentOf: expect.any(Function),
    });
    expect(readStored({ type: "file" }, pin)).toBeUndefined();
    expect(fs.readFileSync(expand(stored.contentOf("top/b").data), "utf8")).toBe("two");
    expect(listStored()).toEqual([id]);
    removeStored(id);
    removeStored(id);
  });
  expect(laptop.names()).toEqual([]);
});

test("a stored pin needs no network, and no pin takes what the URL gives now", async () => {
  const [laptop, server] = [host(), await serve({ "/a": "one" })];
  const source = file(server.url("/a"));
  const { pin } = await laptop.fetch(source);
  server.set("/a", "two");

  expect((await laptop.fetch(source, { pin })).tree).toEqual({ file: "one" });
  expect(server.requests()).toEqual(["/a"]);
  expect(await laptop.fetch(source)).toMatchObject({ pin: sha256("two"), tree: { file: "two" } });
});

test("bytes that do not match the pin are refused before they are unpacked", async () => {
  const [laptop, pin] = [host(), sha256("expected")];
  const error = await laptop.failure(await served("no archive"), { pin });

  expect(error.code).toBe("pin-mismatch");
  expect(error.message).toContain(`${sha256("no archive")}, but the pin is ${pin}`);
  expect(error.hint).toContain("dot upgrade <path>");
  expect(laptop.names()).toEqual([]);
});

test("a pin or an id cannot name a path", async () => {
  const laptop = host();
  await laptop.fetch(await served(tarGz({ a: "one" })));
  const error = await laptop.failure(await served(""), { pin: "../../x" });
  await laptop.run(() => removeStored(".."));

  expect(error.message).toContain("is not a SHA-256");
  expect(laptop.names()).toHaveLength(1);
});

test.each(["", "null", '{"files":["../x"],"links":[]}'])(
  "a download with the index %j counts as absent, and is replaced",
  async (index) => {
    const [laptop, source] = [host(), await served(tarGz({ a: "one" }))];
    const { pin, stored } = await laptop.fetch(source);
    fs.writeFileSync(join(laptop.store, stored.id, "index.json"), index);

    expect(await laptop.run(() => readStored({ type: "archive" }, pin))).toBeUndefined();
    expect((await laptop.fetch(source, { pin })).tree).toEqual({ a: "one" });
    expect(laptop.names()).toEqual([stored.id]);
  },
);

test("downloads run side by side, also of the same source", async () => {
  const names = ["top.tar.xz", "two-streams.tar.xz", "top.tar.bz2", "top.tar.zst", "top.zip"];
  const sources = await Promise.all(names.map((name) => served(fixture(name))));
  const laptop = host();
  const all = await laptop.run(() =>
    Promise.all([...sources, ...sources].map((source) => fetchIntoStore(source, {}))),
  );

  expect(all.map(({ stored }) => stored.files.length)).toEqual(Array(10).fill(4));
  expect(laptop.names()).toHaveLength(5);
});

test("the temporary of a dot that has ended is removed, and that of a running one is kept", async () => {
  const laptop = host();
  const running = await laptop.run(() => expand(temporaryPath()));
  const ended = running.replace(`.tmp-${process.pid}-`, `.tmp-${spawnSync("true").pid}-`);
  for (const path of [running, ended]) fs.mkdirSync(join(path, "result"), { recursive: true });
  const { stored } = await laptop.fetch(await served(tarGz({ a: "one" })));

  expect([fs.existsSync(running), fs.existsSync(ended)]).toEqual([true, false]);
  expect(await laptop.run(listStored)).toEqual([stored.id]);
});

test("only the executable bit counts, whatever the umask", async () => {
  const source = await served(
    tarGz({ open: { mode: 0o666 }, shut: { mode: 0 }, suid: { mode: 0o4700 } }),
  );
  const laptop = host();
  const usual = process.umask(0o077);
  onTestFinished(() => void process.umask(usual));
  const { root, stored } = await laptop.fetch(source);

  expect(stored.files.map((name) => modeOf(root, name))).toEqual([0o644, 0o644, 0o755]);
  expect(modeOf(laptop.store)).toBe(0o700);
});

test.runIf(process.geteuid() === 0)("under sudo, all belongs to the owner of home", async () => {
  const laptop = host();
  const home = laptop.home.path();
  fs.chownSync(home, 4321, 4321);
  await laptop.fetch(await served(fixture("top.zip")));
  await laptop.fetch(file((await served("text")).url));

  const names = fs.readdirSync(home, { recursive: true });
  expect(new Set(names.map((name) => fs.lstatSync(join(home, name)).uid))).toEqual(new Set([4321]));
});
