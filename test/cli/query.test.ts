import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { machine, project } from "../support/machine.js";
import { threeHosts } from "../support/three-hosts.js";

const rows = async (host, sql) => (await host.json(["query", sql])).rows;

async function edited() {
  const laptop = await machine({ "~/.vimrc": "set number\n" });
  await laptop.ok("track ~/.vimrc");
  laptop.write("~/.vimrc", "set list\n");
  return laptop;
}

test("the views agree with list, history and log", async () => {
  const laptop = await edited();
  const inventory = await rows(laptop, "SELECT * FROM inventory");

  expect(inventory).toMatchObject([{ path: "~/.vimrc", state: "modified" }]);
  expect(inventory).toEqual((await laptop.json("list")).entries);
  const columns = "version, at, host, event, hash, size, mode";
  expect((await laptop.json("history ~/.vimrc")).versions).toMatchObject(
    await rows(laptop, `SELECT ${columns} FROM history ORDER BY version DESC`),
  );
  expect(await rows(laptop, "SELECT command, typed, changes, undone FROM operations")).toEqual([
    { command: "track", typed: "dot track ~/.vimrc", changes: 1, undone: 0 },
  ]);
});

test("each view has the columns that the docs and the help promise", async () => {
  const laptop = await machine();
  const docs = readFileSync(`${project}/docs/query.md`, "utf8");
  const help = (await laptop.ok("query --help")).stdout.replace(/\s+/g, " ");

  for (const view of ["inventory", "history", "hosts", "operations", "packages"]) {
    const { columns } = await laptop.json(["query", `SELECT * FROM ${view}`]);
    const [section] = docs.split(`### ${view}\n`)[1].split("\n#");
    const documented = section
      .match(/^\| `.*?\|/gm)
      .join()
      .match(/\w+/g);
    expect(documented).toEqual(columns);
    expect(help).toContain(`${view}: ${columns.join(", ")}`);
  }
  expect(laptop.exists("~/.local")).toBe(false);
});

test("the views hold every host", async () => {
  const laptop = await threeHosts();

  expect(await rows(laptop, "SELECT name, self, drifted FROM hosts")).toEqual([
    { name: "laptop", self: 1, drifted: 3 },
    { name: "desktop", self: 0, drifted: 0 },
    { name: "server", self: 0, drifted: 2 },
  ]);
  expect(await rows(laptop, "SELECT host, path FROM inventory WHERE state = 'outdated'")).toEqual([
    { host: "server", path: "~/.gitconfig" },
  ]);
  expect(await rows(laptop, "SELECT DISTINCT version FROM history WHERE host = 'desktop'")).toEqual(
    [{ version: null }],
  );
});

test("nothing writes: not a statement, and not the look at the disk", async () => {
  const laptop = await edited();
  const everything = () => laptop.tree(/\.git$|-(shm|wal)$/);
  const before = everything();

  await laptop.ok(["query", "SELECT * FROM inventory"]);
  for (const sql of [
    "DELETE FROM versions",
    "DELETE FROM history",
    "WITH t AS (SELECT 1) UPDATE settings SET value = '' RETURNING key",
    "SELECT 1; DROP TABLE blobs",
    "PRAGMA user_version = 99",
    "PRAGMA journal_mode = delete",
    `VACUUM INTO '${laptop.path("~/copy.db")}'`,
    `ATTACH '${laptop.path("~/other.db")}' AS other`,
  ]) {
    const { error } = await laptop.json(["query", sql]);
    expect(error?.code, sql).toMatch(/^(read-only|bad-query)$/);
  }
  expect(everything()).toEqual(before);
});

test("a table, CSV and JSON keep every column, and text stays text", async () => {
  const laptop = await machine();
  const sql = "SELECT '=cmd()' AS a, -1 AS a, NULL AS b, x'ff' AS c, 9007199254740993 AS d";
  const as = async (format) => (await laptop.ok(["query", sql, "--format", format])).stdout;

  expect(await as("table")).toBe("a       a:1  b  c   d\n=cmd()  -1      ff  9007199254740993\n");
  expect(await as("csv")).toBe("a,a:1,b,c,d\n'=cmd(),-1,,ff,9007199254740993\n");
  expect(JSON.parse(await as("json")).rows).toEqual([
    { a: "=cmd()", "a:1": -1, b: null, c: "ff", d: "9007199254740993" },
  ]);
});

test.each([
  ["SELECT * FROM inventry", "did you mean inventory?"],
  ["SELECT stat FROM inventory", "did you mean state?"],
  ["SELEC 1", "syntax error"],
  ["SELECT ?", "give one statement"],
  ["", "give one statement"],
])("the mistake in %j is explained", async (sql, words) => {
  const laptop = await machine();
  const stderr = expect.stringContaining(words);
  expect(await laptop.dot(["query", sql])).toMatchObject({ exit: 2, stdout: "", stderr });
});
