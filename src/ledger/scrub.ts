import { existsSync, readdirSync, rmSync } from "node:fs";
import { expand, places } from "../disk/home.js";
import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { createPrivately, type Db } from "./open.js";

// A deleted row lingers in free pages, in the write-ahead log and in older copies of the ledger.

/** Stands from before a purge until its scrub has ended, so that a crash cannot come between. */
const OWED = `${places.state}/scrub-owed`;

export function oweScrub(): void {
  createPrivately(expand(OWED));
}

export function isScrubOwed(): boolean {
  return existsSync(expand(OWED));
}

/** Leaves no trace of what was deleted. Returns the copies of the ledger that had to go. */
export function scrub(db: Db): Path[] {
  const copies = ledgerCopies();
  for (const copy of copies) rmSync(expand(copy), { force: true });
  compact(db);
  rmSync(expand(OWED), { force: true });
  return copies;
}

/** Writes the ledger anew from its live rows, and empties the log. */
export function compact({ $client: client }: Db): void {
  client.exec("VACUUM");
  if (client.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0) return;
  throw new DotError(
    "busy",
    `another program is reading the ledger ${places.ledger}`,
    "close that program, then run `dot gc`",
  );
}

/** Backups from before a migration, and what `doctor --repair` has set aside. */
export function ledgerCopies(): Path[] {
  return readdirSync(expand(places.state))
    .filter((name) => /^ledger\.db\.(?:format-|damaged-|repair)/.test(name))
    .map((name) => joinPath(places.state, name));
}

/** The ledger's size in bytes, with and without its free pages. */
export function sizeOf({ $client: client }: Db): { total: number; used: number } {
  const figure = (name: string): number => Number(client.pragma(name, { simple: true }));
  const [page, pages] = [figure("page_size"), figure("page_count")];
  return { total: page * pages, used: page * (pages - figure("freelist_count")) };
}

/** What `work` would return, with all that it wrote taken back. */
export function rehearse<T>({ $client: client }: Db, work: () => T): T {
  client.exec("BEGIN IMMEDIATE");
  try {
    return work();
  } finally {
    if (client.inTransaction) client.exec("ROLLBACK");
  }
}
