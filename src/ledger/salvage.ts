import { copyFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import type { Database } from "better-sqlite3";
import { expand, places } from "../disk/home.js";
import { flushDirectory } from "../disk/write.js";
import { errorCode } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { tablesOf } from "./audit.js";
import { connect, type Db, openLedger } from "./open.js";
import { CACHES } from "./thinning.js";

const LEDGER: string = expand(places.ledger);
const FRESH = `${LEDGER}.repair`;
const WRECK = `${LEDGER}.repair-source`;
/** A database is its file and these companions. */
const PARTS = ["", "-wal", "-shm", "-journal"] as const;
const HEADER_SIZE = 100;
const PAGE_COUNT_AT = 28;
/** After this many unreadable ids on end, a table counts as ended. */
const LONGEST_GAP = 10_000;

type Row = Record<string, unknown> & { readonly row: number };

/** A new ledger, beside the damaged one, with every row of it that can still be read. */
export function salvage(): Db {
  for (const part of PARTS) for (const file of [FRESH, WRECK]) rmSync(file + part, { force: true });
  openLedger(FRESH).$client.close();
  const header = readFileSync(FRESH).subarray(0, HEADER_SIZE);
  const fresh = openLedger(FRESH);
  const wreck = openWreck(header);
  // Nothing could tell whether a row of a cache is damaged.
  const tables = tablesOf(fresh.$client).filter((table) => !CACHES.includes(table));
  fresh.$client.transaction(() => {
    for (const table of tables) copyRows(wreck, fresh.$client, table);
  })();
  wreck.close();
  for (const part of PARTS) rmSync(WRECK + part, { force: true });
  return fresh;
}

/** Puts the salvaged ledger in the damaged one's place, and returns where that is kept. */
export function replaceLedger(salvaged: Db): Path {
  salvaged.$client.close();
  const aside = `${places.ledger}.damaged-${new Date().toISOString().replace(/[-:.]/g, "")}`;
  for (const part of PARTS) {
    if (existsSync(LEDGER + part)) renameSync(LEDGER + part, expand(aside) + part);
  }
  renameSync(FRESH, LEDGER);
  flushDirectory(expand(places.state));
  return aside;
}

/** A copy with a sound header, so that SQLite reads on where that or the file's end is gone. */
function openWreck(header: Buffer): Database {
  for (const part of PARTS) {
    if (part !== "-shm" && existsSync(LEDGER + part)) copyFileSync(LEDGER + part, WRECK + part);
  }
  writeFileSync(WRECK, header.fill(0, PAGE_COUNT_AT, PAGE_COUNT_AT + 4), { flag: "r+" });
  const wreck = connect(WRECK).unsafeMode();
  orNothing(() => wreck.pragma("writable_schema = ON"));
  return wreck;
}

/** Row by row, stepping over the ids whose pages cannot be read. */
function copyRows(from: Database, to: Database, table: string): void {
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

/** Damage can surface as any of SQLite's errors. A full disk must not pass for it. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === "SQLITE_FULL") throw error;
    return undefined;
  }
}
