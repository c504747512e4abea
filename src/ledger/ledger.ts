import { errorCode } from "../model/errors.js";
import { type Path, withSuffix } from "../model/paths.js";
import { isShared } from "../system/file-systems.js";
import { removeFile, touchOwnFile } from "../system/files.js";
import { expand } from "../system/home.js";
import { places } from "../system/places.js";
import { exists, stat } from "../system/read.js";
import { type Connection, connect, driver, type Ledger, toLedger } from "./connection.js";
import { isCurrent, migrate } from "./migrate.js";

export type { Ledger };

export function ledgerExists(): boolean {
  return exists(places().ledger);
}

/** Changes when the ledger is deleted, or replaced by `doctor --repair`. */
export function ledgerInode(): number | undefined {
  return stat(places().ledger)?.ino;
}

/** Opens the ledger, creating or migrating it as needed. */
export function openLedger(file: Path = places().ledger): Ledger {
  touchOwnFile(file);
  const client = connect(file);
  // On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore `fullfsync`.
  client.exec("PRAGMA fullfsync = ON; PRAGMA synchronous = FULL");
  // Large pages and a small cache that is reused both speed up a large operation.
  client.exec("PRAGMA page_size = 8192; PRAGMA cache_size = -2000");
  if (!isCurrent(client)) migrate(client, (format) => backUp(file, format));
  // WAL needs memory shared between processes, which a network file system cannot give.
  const journal = isShared(expand(file)) ? "delete" : "wal";
  if (client.pragma("journal_mode", { simple: true }) !== journal) switchJournal(client, journal);
  return toLedger(client);
}

/** Opens an existing ledger for a run that must not change it. If it is old, this is a copy in memory. */
export function openLedgerUnchanged(): Ledger {
  const client = connect(places().ledger);
  if (isCurrent(client)) return toLedger(client);
  const image = readImage(client);
  client.close();
  return openLedgerInMemory(image);
}

/** A ledger whose changes are never saved. It is empty, or starts as the image of a ledger file. */
export function openLedgerInMemory(image?: Buffer): Ledger {
  const client = connect(image ?? ":memory:");
  migrate(client);
  return toLedger(client);
}

/** Whether this is a copy in memory, whose changes are never saved. */
export function isInMemory(ledger: Ledger): boolean {
  return driver(ledger).memory;
}

/** Runs `work` in one durable transaction, which takes the write lock at its start. */
export function transaction<T>(ledger: Ledger, work: (ledger: Ledger) => T): T {
  return driver(ledger).transaction(work).immediate(ledger);
}

export function closeLedger(ledger: Ledger): void {
  driver(ledger).close();
}

/**
 * A database's bytes, or undefined if it is empty. Left to itself, `serialize` writes to an empty
 * file, and uses the page size that it saw last, which is wrong if another dot has just made the
 * ledger. So the pages are counted first, in the same transaction.
 */
function readImage(client: Connection): Buffer | undefined {
  const read = client.transaction(() =>
    client.pragma("page_count", { simple: true }) === 0 ? undefined : client.serialize(),
  );
  // Bytes 18 and 19 mark a file as WAL, which a database in memory cannot be.
  return read()?.fill(1, 18, 20);
}

/** The backup needs a connection of its own, because the migrating one is inside a transaction. */
function backUp(file: Path, format: number): void {
  const backup = withSuffix(file, `.format-${format}.backup`);
  removeFile(backup);
  touchOwnFile(backup);
  const reader = connect(file);
  try {
    reader.prepare("VACUUM INTO ?").run(expand(backup));
  } finally {
    reader.close();
  }
}

/** SQLite does not wait for this lock. If another dot holds it, that dot makes the switch. */
function switchJournal(client: Connection, mode: string): void {
  try {
    client.pragma(`journal_mode = ${mode}`);
  } catch (error) {
    if (errorCode(error) !== "SQLITE_BUSY") throw error;
  }
}
