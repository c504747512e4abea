import { DotError, errorCode } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import { emptyFile, touchOwnFile } from "../system/files.js";
import { places } from "../system/places.js";
import { stat } from "../system/read.js";
import { BUSY_TIMEOUT_MS, connect } from "./connection.js";
import { ledgerProblem } from "./errors.js";

export type Release = () => void;

/**
 * Lets only one operation run at a time. The lock is SQLite's, on an empty file of its own, so
 * readers of the ledger never wait for it and the kernel releases it when a process dies.
 */
export function lockOperations(): Release {
  const release = acquire("lock", BUSY_TIMEOUT_MS);
  if (release) return release;
  throw new DotError(
    "busy",
    `another dot has been changing files for ${BUSY_TIMEOUT_MS / 1000} seconds`,
    "let it finish, then run the command again",
  );
}

/** As `lockOperations`, but undefined at once if another dot is at work. */
export function tryLockOperations(): Release | undefined {
  return acquire("lock", 0);
}

/** Lets only one dot change a checkout at a time. Undefined if another dot still holds the lock. */
export function tryLockCheckouts(timeout: number): Release | undefined {
  return acquire("git-lock", timeout);
}

/** Lets only one dot run set-up steps at a time. Undefined at once if another dot is doing so. */
export function tryLockSetup(): Release | undefined {
  return acquire("setup-lock", 0);
}

function acquire(name: string, timeout: number): Release | undefined {
  const file = joinPath(places().state, name);
  touchOwnFile(file);
  const client = connect(file, { timeout });
  try {
    client.pragma("journal_mode = MEMORY");
    client.exec("BEGIN IMMEDIATE");
    return () => client.close();
  } catch (error) {
    client.close();
    if (errorCode(error) === "SQLITE_BUSY") return undefined;
    if (ledgerProblem(error)?.code !== "ledger-damaged" || !stat(file)?.size) throw error;
    // A damaged lock file is emptied: it holds no data, and `doctor --repair` needs the lock too.
    emptyFile(file);
    return acquire(name, timeout);
  }
}
