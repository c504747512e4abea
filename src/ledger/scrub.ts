import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { removeFile, touchOwnFile } from "../system/files.js";
import { places } from "../system/places.js";
import { exists, listNames } from "../system/read.js";
import { driver, type Ledger } from "./connection.js";

// A deleted row lingers in free pages, in the write-ahead log and in older copies of the ledger.

/**
 * This file exists from before a purge until its scrub has ended, so that a scrub that a crash
 * prevents runs later.
 */
function pendingMarker(): Path {
  return joinPath(places().state, "scrub-owed");
}

export function markScrubPending(): void {
  touchOwnFile(pendingMarker());
}

export function isScrubPending(): boolean {
  return exists(pendingMarker());
}

/** Removes every trace of deleted rows. Returns the copies of the ledger that it had to delete. */
export function scrub(ledger: Ledger): Path[] {
  const copies = ledgerCopies();
  for (const copy of copies) removeFile(copy);
  compact(ledger);
  removeFile(pendingMarker());
  return copies;
}

/** Writes the ledger anew from its live rows, and empties the log. */
export function compact(ledger: Ledger): void {
  const client = driver(ledger);
  client.exec("VACUUM");
  if (client.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0) return;
  throw new DotError(
    "busy",
    `another program is reading the ledger ${places().ledger}`,
    "close that program, then run `dot gc`",
  );
}

/** Backups from before a migration, and what `doctor --repair` has set aside. */
export function ledgerCopies(): Path[] {
  return listNames(places().state)
    .filter((name) => /^ledger\.db\.(?:format-|damaged-|repair)/.test(name))
    .map((name) => joinPath(places().state, name));
}

/** The ledger's size in bytes, with and without its free pages. */
export function ledgerSize(ledger: Ledger): { total: number; used: number } {
  const client = driver(ledger);
  const figure = (name: string): number => Number(client.pragma(name, { simple: true }));
  const [page, pages] = [figure("page_size"), figure("page_count")];
  return { total: page * pages, used: page * (pages - figure("freelist_count")) };
}

/** Runs `work` and returns its result, but rolls back all that it wrote. */
export function withRollback<T>(ledger: Ledger, work: () => T): T {
  const client = driver(ledger);
  client.exec("BEGIN IMMEDIATE");
  try {
    return work();
  } finally {
    if (client.inTransaction) client.exec("ROLLBACK");
  }
}
