import { closeSync, existsSync, openSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import { isShared } from "../disk/file-systems.js";
import { expand, places } from "../disk/home.js";
import { inheritOwner, makeOwnDirectory } from "../disk/owner.js";
import { packageFile } from "../disk/package.js";
import { DotError } from "../model/errors.js";
import { isCurrent, migrate } from "./migrate.js";

export type Db = BetterSQLite3Database & { readonly $client: Database.Database };

/** How long to wait for another dot to finish its transaction or operation. */
export const PATIENCE_MS = 120_000;

export function ledgerExists(): boolean {
  return existsSync(expand(places.ledger));
}

/** Changes when the ledger is deleted, or replaced by `doctor --repair`. */
export function ledgerInode(): number | undefined {
  return statSync(expand(places.ledger), { throwIfNoEntry: false })?.ino;
}

/** Opens the ledger, creating or migrating it as needed. */
export function openLedger(file: string = expand(places.ledger)): Db {
  createPrivately(file);
  const client = connect(file);
  // On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore `fullfsync`.
  client.exec("PRAGMA fullfsync = ON; PRAGMA synchronous = FULL");
  // Fewer, larger writes, from memory that is used again: both speed up a large operation.
  client.exec("PRAGMA page_size = 8192; PRAGMA cache_size = -2000");
  if (!isCurrent(client)) migrate(client, (format) => backUp(file, format));
  // WAL needs memory shared between processes, which a network file system cannot give.
  const journal = isShared(file) ? "delete" : "wal";
  if (client.pragma("journal_mode", { simple: true }) !== journal) switchJournal(client, journal);
  return drizzle(client);
}

/** The ledger for a run that must not change it: where it is missing or old, a copy in memory. */
export function openLedgerUnchanged(): Db {
  let image: Buffer | undefined;
  if (ledgerExists()) {
    const client = connect(expand(places.ledger));
    if (isCurrent(client)) return drizzle(client);
    image = client.serialize();
    client.close();
    // Bytes 18 and 19 mark a file as WAL, which a database in memory cannot be.
    if (image.length > 0) image.fill(1, 18, 20);
  }
  const client = connect(image?.length ? image : ":memory:");
  migrate(client);
  return drizzle(client);
}

export function connect(
  source: string | Buffer,
  options: Database.Options = {},
): Database.Database {
  return new Database(source, { timeout: PATIENCE_MS, nativeBinding: addon(), ...options });
}

export function createPrivately(file: string): void {
  if (existsSync(file)) return;
  makeOwnDirectory(dirname(file));
  closeSync(openSync(file, "a", 0o600));
  inheritOwner(file);
}

/** A statement that is prepared once for each ledger, at first use. */
export function prepared<T>(prepare: (db: Db) => T): (db: Db) => T {
  const statements = new WeakMap<Db, T>();
  return (db) => {
    const statement = statements.get(db) ?? prepare(db);
    statements.set(db, statement);
    return statement;
  };
}

/** Through a connection of its own: the one that migrates is inside its transaction. */
function backUp(file: string, format: number): void {
  const backup = `${file}.format-${format}.backup`;
  rmSync(backup, { force: true });
  createPrivately(backup);
  const reader = connect(file);
  try {
    reader.prepare("VACUUM INTO ?").run(backup);
  } finally {
    reader.close();
  }
}

/** SQLite does not wait for this lock. If another dot is in the way, that one switches. */
function switchJournal(client: Database.Database, mode: string): void {
  try {
    client.pragma(`journal_mode = ${mode}`);
  } catch (error) {
    if (!(error instanceof Database.SqliteError && error.code === "SQLITE_BUSY")) throw error;
  }
}

/** Naming the addon spares the search that better-sqlite3 would make for it at each start. */
function addon(): string {
  try {
    const path = require.resolve("better-sqlite3/build/Release/better_sqlite3.node");
    require(path);
    return path;
  } catch {
    throw new DotError(
      "no-sqlite",
      `SQLite is not built for this Node, ${process.version}`,
      `run \`npm rebuild better-sqlite3\` in ${packageFile()}`,
    );
  }
}
