import { countVersions, dropBroken } from "../../ledger/audit.js";
import { restoreHostBackup } from "../../ledger/host-backup.js";
import { transaction } from "../../ledger/ledger.js";
import { lockOperations } from "../../ledger/lock.js";
import { replaceLedger, salvage } from "../../ledger/salvage.js";
import { loadHasher } from "../../system/hash.js";
import { damagedBlobs } from "./ledger.js";

/**
 * Replaces a damaged ledger with what can be read of it and passes every check, and says what it
 * did. No file is touched: one whose base is lost is at worst a `conflict`.
 */
export async function rebuildLedger(): Promise<string> {
  await loadHasher();
  const release = lockOperations();
  try {
    const ledger = salvage();
    const damaged = await damagedBlobs(ledger);
    transaction(ledger, () => {
      dropBroken(ledger, damaged);
      restoreHostBackup(ledger);
    });
    const versions = countVersions(ledger);
    return `set the damaged ledger aside as ${replaceLedger(ledger)}; versions salvaged: ${versions}`;
  } finally {
    release();
  }
}
