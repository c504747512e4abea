import { loadHasher } from "../../disk/hash.js";
import { countVersions, dropBroken } from "../../ledger/audit.js";
import { lockOperations } from "../../ledger/lock.js";
import { replaceLedger, salvage } from "../../ledger/salvage.js";
import { restoreSpare } from "../../ledger/spare.js";
import { damagedBlobs } from "./ledger.js";

/**
 * Replaces a damaged ledger with what can be read of it and passes every check, and says what it
 * did. No file is touched: one whose base is lost is at worst a `conflict`.
 */
export async function rebuildLedger(): Promise<string> {
  await loadHasher();
  const release = lockOperations();
  try {
    const db = salvage();
    const damaged = await damagedBlobs(db);
    db.$client.transaction(() => {
      dropBroken(db, damaged);
      restoreSpare(db);
    })();
    const versions = countVersions(db);
    return `set the damaged ledger aside as ${replaceLedger(db)}; versions salvaged: ${versions}`;
  } finally {
    release();
  }
}
