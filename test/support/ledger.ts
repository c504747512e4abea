import { spawnSync } from "node:child_process";
import fs from "node:fs";
import Database from "better-sqlite3";

export const STATE = "~/.local/state/dot";
export const LEDGER = `${STATE}/ledger.db`;

/** Runs one statement on a machine's ledger, behind dot's back. */
export function query(machine, text, ...values) {
  const db = new Database(machine.path(LEDGER), { fileMustExist: true });
  try {
    const statement = db.prepare(text);
    return statement.reader ? statement.all(...values) : statement.run(...values);
  } finally {
    db.close();
  }
}

export function everyRow(machine) {
  const db = new Database(machine.path(LEDGER), { fileMustExist: true });
  const tables = db.prepare("select name from sqlite_schema where type = 'table'").pluck().all();
  const rows = tables.map((table) => db.prepare(`select * from ${table}`).all());
  db.close();
  return JSON.stringify(rows);
}

/** The short texts that a version or an undo can bring back. */
export function keptTexts(machine) {
  const journalled = "select atom from changes, json_tree(body) where key = 'data'";
  const reachable = `id in (select blob from versions) or id in (${journalled})`;
  return query(machine, `select data from blobs where ${reachable}`).map(({ data }) => `${data}`);
}

/** The ledger's files that hold this text. Reading them here would drop this process's locks. */
export function tracesOf(machine, text) {
  const options = { cwd: machine.path(STATE), encoding: "utf8" };
  const { stdout } = spawnSync("grep", ["-rlF", text, "."], options);
  return stdout.replaceAll("./", "").split("\n").filter(Boolean).sort();
}

export function overwrite(machine, name, position, bytes) {
  const descriptor = fs.openSync(machine.path(name), "r+");
  fs.writeSync(descriptor, bytes, 0, bytes.length, position);
  fs.closeSync(descriptor);
}
