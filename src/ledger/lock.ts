import { statSync, truncateSync } from "node:fs";
import { expand, places } from "../disk/home.js";
import { DotError, errorCode } from "../model/errors.js";
import { ledgerProblem } from "./errors.js";
import { connect, createPrivately, PATIENCE_MS } from "./open.js";

export type Release = () => void;

/**
 * One operation at a time. The lock is SQLite's, on an empty file of its own, so readers of the
 * ledger never wait for it and the kernel lets go of it when a process dies.
 */
export function lockOperations(): Release {
  const release = acquire("lock", PATIENCE_MS);
  if (release) return release;
  throw new DotError(
    "busy",
    `another dot has been changing files for ${PATIENCE_MS / 1000} seconds`,
    "let it finish, then run the command again",
  );
}

/** As `lockOperations`, but undefined at once if another dot is at work. */
export function tryLockOperations(): Release | undefined {
  return acquire("lock", 0);
}

/** One git step that changes a checkout at a time. Undefined if another dot is still in one. */
export function tryLockCheckouts(timeout: number): Release | undefined {
  return acquire("git-lock", timeout);
}

function acquire(name: string, timeout: number): Release | undefined {
  const file = expand(`${places.state}/${name}`);
  createPrivately(file);
  const client = connect(file, { timeout });
  try {
    client.pragma("journal_mode = MEMORY");
    client.exec("BEGIN IMMEDIATE");
    return () => client.close();
  } catch (error) {
    client.close();
    if (errorCode(error) === "SQLITE_BUSY") return undefined;
    if (ledgerProblem(error)?.code !== "ledger-damaged" || statSync(file).size === 0) throw error;
    // It is meant to be empty, and `doctor --repair` needs it too.
    truncateSync(file);
    return acquire(name, timeout);
  }
}
