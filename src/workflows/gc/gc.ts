import type { Context } from "../../engine/context.js";
import { readBases } from "../../ledger/bases.js";
import { type Ledger, ledgerExists } from "../../ledger/ledger.js";
import { type PruneCounts, prune, type Retention } from "../../ledger/prune.js";
import { compact, ledgerCopies, ledgerSize, withRollback } from "../../ledger/scrub.js";
import { pruneStatEntries } from "../../ledger/stat-cache.js";
import type { Path } from "../../model/paths.js";
import { removeFile } from "../../system/files.js";
import { lstat } from "../../system/read.js";

export interface GcResult extends PruneCounts {
  readonly stamps: number;
  /** Old backups of the ledger. */
  readonly copies: readonly Path[];
  /** The ledger's size in bytes; after a dry run, an estimate. */
  readonly before: number;
  readonly after: number;
}

const NOTHING = { versions: 0, operations: 0, blobs: 0, stamps: 0, before: 0, after: 0 };

/** Deletes old versions and operations, and shrinks the ledger's file. */
export async function gc(context: Context, retention: Retention): Promise<GcResult> {
  if (!ledgerExists()) return { ...NOTHING, copies: [] };
  return context.exclusive(async () => {
    const { ledger } = context;
    const before = ledgerSize(ledger).total;
    const copies = ledgerCopies().filter((it) => (lstat(it)?.ctimeMs ?? 0) <= retention.before);
    const managed = new Set([...readBases(ledger)].flatMap(([path, { source }]) => [path, source]));
    const isManaged = (path: Path): boolean => managed.has(path);
    const pruneAll = (ledger: Ledger): GcResult => {
      const counts = { ...prune(ledger, retention), stamps: pruneStatEntries(ledger, isManaged) };
      return { ...counts, copies, before, after: ledgerSize(ledger).used };
    };
    if (context.dryRun) return withRollback(ledger, () => pruneAll(ledger));
    for (const copy of copies) removeFile(copy);
    const collected = context.write(pruneAll);
    compact(ledger);
    return { ...collected, after: ledgerSize(ledger).total };
  });
}
