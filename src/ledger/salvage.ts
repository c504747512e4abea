import { errorCode } from "../model/errors.js";
import { type Path, withSuffix } from "../model/paths.js";
import {
  copyFile,
  overwriteStart,
  removeFile,
  renamePath,
  syncDirectory,
} from "../system/files.js";
import { places } from "../system/places.js";
import { exists, readStart } from "../system/read.js";
import { readTableNames } from "./audit.js";
import { type Connection, connect, driver, type Ledger } from "./connection.js";
import { closeLedger, openLedger } from "./ledger.js";
import { CACHES } from "./prune.js";

/** The suffixes of the files that make up one database. */
const PARTS = ["", "-wal", "-shm", "-journal"] as const;
const HEADER_SIZE = 100;
const PAGE_COUNT_AT = 28;
/** After this many unreadable ids in a row, a table counts as ended. */
const LONGEST_GAP = 10_000;

type Row = Record<string, unknown> & { readonly row: number };

/** A new ledger, beside the damaged one, with every row of it that can still be read. */
export function salvage(): Ledger {
  const [file, copy] = [salvagedFile(), withSuffix(salvagedFile(), "-source")];
  for (const each of [file, copy]) removeDatabase(each);
  closeLedger(openLedger(file));
  const header = readStart(file, HEADER_SIZE);
  const fresh = openLedger(file);
  const damaged = openDamagedCopy(copy, header);
  // Caches are not copied, because nothing could tell whether a row of one is damaged.
  const tables = readTableNames(driver(fresh)).filter((table) => !CACHES.includes(table));
  driver(fresh).transaction(() => {
    for (const table of tables) copyRows(damaged, driver(fresh), table);
  })();
  damaged.close();
  removeDatabase(copy);
  return fresh;
}

/** Puts the salvaged ledger in the damaged one's place, and returns where that is kept. */
export function replaceLedger(salvaged: Ledger): Path {
  closeLedger(salvaged);
  const { ledger } = places();
  const aside = withSuffix(ledger, `.damaged-${new Date().toISOString().replace(/[-:.]/g, "")}`);
  for (const part of PARTS) {
    const file = withSuffix(ledger, part);
    if (exists(file)) renamePath(file, withSuffix(aside, part));
  }
  renamePath(salvagedFile(), ledger);
  syncDirectory(places().state);
  return aside;
}

/**
 * Opens a copy with a valid header, so that SQLite reads it even if the header or the end of the
 * file is lost.
 */
function openDamagedCopy(copy: Path, header: Buffer): Connection {
  for (const part of PARTS) {
    const file = withSuffix(places().ledger, part);
    if (part !== "-shm" && exists(file)) copyFile(file, withSuffix(copy, part));
  }
  overwriteStart(copy, header.fill(0, PAGE_COUNT_AT, PAGE_COUNT_AT + 4));
  const damaged = connect(copy).unsafeMode();
  orNothing(() => damaged.pragma("writable_schema = ON"));
  return damaged;
}

/** Row by row, stepping over the ids whose pages cannot be read. */
function copyRows(from: Connection, to: Connection, table: string): void {
  const columns = (to.pragma(`table_info(${table})`) as { name: string }[]).map(({ name }) => name);
  const insert = to.prepare(`insert or ignore into ${table} values (${columns.map(() => "?")})`);
  const next = orNothing(() =>
    from.prepare<[number], Row>(
      `select rowid as row, * from ${table} not indexed where rowid > ? order by rowid limit 1`,
    ),
  );
  if (!next) return;
  for (let at = 0, gap = 0; gap < LONGEST_GAP; ) {
    const row = orNothing(() => next.get(at) ?? ("end" as const));
    if (row === "end") return;
    [at, gap] = row && row.row > at ? [row.row, 0] : [at + 1, gap + 1];
    if (row) orNothing(() => insert.run(columns.map((column) => row[column])));
  }
}

/**
 * Returns undefined if SQLite finds damage, which can show as any of its errors. A full disk is not
 * damage, and throws.
 */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === "SQLITE_FULL") throw error;
    return undefined;
  }
}

function salvagedFile(): Path {
  return withSuffix(places().ledger, ".repair");
}

function removeDatabase(file: Path): void {
  for (const part of PARTS) removeFile(withSuffix(file, part));
}
