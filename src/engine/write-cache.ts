import { ledgerProblem } from "../ledger/errors.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Context } from "./context.js";

/**
 * Writes to a cache. It only saves time, so the write may be skipped or fail, as on a full disk.
 */
export function writeCache(context: Context, write: (ledger: Ledger) => void): void {
  try {
    if (!context.dryRun) context.write(write);
  } catch (error) {
    if (!ledgerProblem(error)) throw error;
  }
}
