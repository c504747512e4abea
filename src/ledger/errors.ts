import type { ErrorCode } from "../model/error-codes.js";
import { errorCode, type Problem } from "../model/errors.js";
import { places } from "../system/places.js";

const DAMAGED = ["ledger-damaged", "is damaged", "run `dot doctor --repair`"] as const;
const UNWRITABLE = ["ledger-unwritable", "cannot be written", "check its permissions"] as const;
const RETRY = "then run the command again";

const CAUSES: Readonly<Record<string, readonly [code: ErrorCode, cause: string, hint: string]>> = {
  BUSY: ["busy", "is locked by another program", `close that program, ${RETRY}`],
  FULL: ["ENOSPC", "cannot grow: the disk is full", `free some space, ${RETRY}`],
  IOERR: ["EIO", "cannot be read or written", `check the disk and its free space, ${RETRY}`],
  READONLY: UNWRITABLE,
  CANTOPEN: UNWRITABLE,
  PERM: UNWRITABLE,
};

/** Describes an error of SQLite's; undefined for any other error. */
export function ledgerProblem(error: unknown): Problem | undefined {
  const [library, kind = ""] = errorCode(error)?.split("_") ?? [];
  if (library !== "SQLITE" || !(error instanceof Error)) return undefined;
  const [code, cause, hint] = CAUSES[kind] ?? DAMAGED;
  return { code, message: `the ledger ${places().ledger} ${cause} (${error.message})`, hint };
}
