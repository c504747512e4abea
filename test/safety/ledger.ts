import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { inflateRawSync } from "node:zlib";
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

/** The text of each version that `dot show` can give. */
export function keptTexts(machine) {
  const rows = query(machine, "select encoding, data from versions join blobs on blobs.id = blob");
  return rows.map(({ encoding, data }) =>
    String(encoding === "deflate" ? inflateRawSync(data) : data),
  );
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
