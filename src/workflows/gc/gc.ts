import { listStored, removeStored, storedDirectory, storedId } from "../../downloads/store.js";
import type { Context } from "../../engine/context.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { readBases } from "../../ledger/bases.js";
import { downloadsInUse } from "../../ledger/blobs.js";
import { type Ledger, ledgerExists } from "../../ledger/ledger.js";
import { type PruneCounts, prune, type Retention } from "../../ledger/prune.js";
import { compact, ledgerCopies, ledgerSize, withRollback } from "../../ledger/scrub.js";
import { pruneStatEntries } from "../../ledger/stat-cache.js";
import { nameOf, type Path } from "../../model/paths.js";
import { removeFile } from "../../system/files.js";
import { lstat } from "../../system/read.js";

export interface GcResult extends PruneCounts {
  readonly stamps: number;
  /** Old backups of the ledger. */
  readonly copies: readonly Path[];
  /** The stored downloads that no repo pins, and no version needs. */
  readonly downloads: readonly Path[];
  /** The ledger's size in bytes; after a dry run, an estimate. */
  readonly before: number;
  readonly after: number;
}

const NOTHING = { versions: 0, operations: 0, blobs: 0, stamps: 0, before: 0, after: 0 };

/** Deletes old versions, operations and downloads, and shrinks the ledger's file. */
export async function gc(context: Context, retention: Retention): Promise<GcResult> {
  if (!ledgerExists()) return { ...NOTHING, copies: [], downloads: [] };
  return context.exclusive(async () => {
    const { ledger } = context;
    const before = ledgerSize(ledger).total;
    const isOld = (path: Path): boolean => (lstat(path)?.ctimeMs ?? 0) <= retention.before;
    const copies = ledgerCopies().filter(isOld);
    const managed = new Set([...readBases(ledger)].flatMap(([path, { source }]) => [path, source]));
    const isManaged = (path: Path): boolean => managed.has(path);
    const pinned = await pinnedDownloads(context);
    const pruneAll = (ledger: Ledger): GcResult => {
      const counts = { ...prune(ledger, retention), stamps: pruneStatEntries(ledger, isManaged) };
      const used = new Set([...(pinned ?? listStored()), ...downloadsInUse(ledger)]);
      const unused = listStored().filter((id) => !used.has(id) && isOld(storedDirectory(id)));
      return {
        ...counts,
        copies,
        downloads: unused.map(storedDirectory),
        before,
        after: ledgerSize(ledger).used,
      };
    };
    if (context.dryRun) return withRollback(ledger, () => pruneAll(ledger));
    for (const copy of copies) removeFile(copy);
    const collected = context.write(pruneAll);
    for (const directory of collected.downloads) removeStored(nameOf(directory));
    compact(ledger);
    return { ...collected, after: ledgerSize(ledger).total };
  });
}

/** The ids of the downloads that the repos pin; undefined if that cannot be told. */
async function pinnedDownloads(context: Context): Promise<string[] | undefined> {
  if (listStored().length === 0) return [];
  const wanted = await Wanted.readAll(context).catch(() => undefined);
  return wanted?.downloads.flatMap(({ source, pin }) => (pin && storedId(source, pin)) || []);
}
