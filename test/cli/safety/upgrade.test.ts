import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { Folder } from "../../support/folder.js";
import { LEDGER, query, STATE } from "../../support/ledger.js";
import { machine, project, scratch } from "../../support/machine.js";

// These files are never made again: a new format gets a folder of its own.
const stored = new Folder(join(project, "test/fixtures/format-1"));

async function storedMachine() {
  const laptop = await machine(JSON.parse(stored.read("home.json")));
  laptop.chmod("~/.ssh", 0o700);
  laptop.write("~/dots/dot.yaml", stored.read("dot.yaml"), 0o644);
  laptop.write(`${STATE}/host.json`, stored.read("host.json"), 0o600);
  laptop.write(LEDGER, "", 0o600);
  new Database(laptop.path(LEDGER)).exec(stored.read("ledger.sql")).close();
  return laptop;
}

/** Builds this dot again with one more migration, and returns a function that runs it. */
function nextVersion(migration) {
  const next = new Folder(scratch()).fill({
    node_modules: { link: join(project, "node_modules") },
  });
  for (const name of ["bin", "commands", "migrations", "scripts", "src", "package.json"]) {
    fs.cpSync(join(project, name), next.path(name), { recursive: true });
  }
  const journal = JSON.parse(next.read("migrations/meta/_journal.json"));
  journal.entries.push({ tag: "next" });
  next.write("migrations/meta/_journal.json", JSON.stringify(journal));
  next.write("migrations/next.sql", migration);
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { cwd: next.root });
  const run = ({ env }, ...args) =>
    execFileSync(process.execPath, [next.path("bin/dot.js"), ...args], { env, stdio: "pipe" });
  return { next, run };
}

test("the first format's ledger and manifest give drift, history and undo", async () => {
  const laptop = await storedMachine();
  expect(await laptop.states()).toEqual({ "~/.vimrc": "modified" });
  expect((await laptop.ok("show ~/.vimrc --at 1")).stdout).toBe("set number\n".repeat(200));
  await laptop.ok("undo");
  expect(laptop.read("~/dots/.vimrc")).toBe("set number\n".repeat(200));
});

test("the first format's host state is imported, and its host copy rebuilds a ledger", async () => {
  const laptop = await storedMachine();
  laptop.remove(LEDGER);
  await laptop.ok("hosts import -", { input: stored.read("host-state.json") });
  expect(await laptop.states("--host desktop")).toEqual({ "~/.vimrc": "missing" });
  expect(await laptop.states()).toEqual({ "~/.vimrc": "conflict" });
});

test("the second format's ledger gives back a secret, and still knows its former value", async () => {
  const second = new Folder(join(project, "test/fixtures/format-2"));
  const laptop = await machine({
    "~/vault": "second-value-2\n",
    "~/.rc": "login second-value-2\nwas first-value-1\n",
    "~/dots/.rc": "login {{@@ password @@}}\n",
    "~/dots/dot.yaml": second.read("dot.yaml"),
    [`${STATE}/ledger.key`]: { content: second.read("ledger.key"), mode: 0o600 },
    [LEDGER]: { content: "", mode: 0o600 },
  });
  new Database(laptop.path(LEDGER)).exec(second.read("ledger.sql")).close();

  expect(await laptop.states()).toEqual({ "~/.rc": "modified", "~/.undo": "missing" });
  expect((await laptop.ok("show ~/.rc --at 1")).stdout).toBe("login first-value-1\n");
  expect((await laptop.dot("diff ~/.rc")).stdout).toContain("+was ********");
});

test("a newer dot backs the ledger up and migrates it whole; this one then leaves it alone", async () => {
  const laptop = await storedMachine();
  await laptop.ok("log");
  const [{ user_version: format }] = query(laptop, "pragma user_version");
  const backup = `${LEDGER}.format-${format}.backup`;
  const { next, run } = nextVersion("delete from versions; no such statement");
  const versions = query(laptop, "select * from versions");

  expect(() => run(laptop, "log")).toThrow();
  expect(query(laptop, "select * from versions")).toEqual(versions);
  next.write("migrations/next.sql", "alter table versions add column note text");
  run(laptop, "apply", "--dry-run", "~/.htoprc");
  expect(query(laptop, "pragma user_version")).toEqual([{ user_version: format }]);
  expect(String(run(laptop, "show", "~/.vimrc", "--at", "2"))).toBe("set list\n");

  const migrated = laptop.bytes(LEDGER);
  for (const line of ["apply --force", "doctor --repair"]) {
    expect((await laptop.json(line)).error.code).toBe("ledger-too-new");
  }
  expect(laptop.bytes(LEDGER).equals(migrated)).toBe(true);

  expect(laptop.mode(backup)).toBe(0o600);
  fs.renameSync(laptop.path(backup), laptop.path(LEDGER));
  expect(await laptop.states()).toEqual({ "~/.vimrc": "modified" });
});
