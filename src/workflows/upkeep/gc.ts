import { rmSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { lstat } from "../../disk/read.js";
import { readBases } from "../../ledger/entries.js";
import { type Db, ledgerExists } from "../../ledger/open.js";
import { compact, ledgerCopies, rehearse, sizeOf } from "../../ledger/scrub.js";
import { pruneStamps } from "../../ledger/stamps.js";
import { type Retention, type Thinned, thin } from "../../ledger/thinning.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";

export interface Collected extends Thinned {
  readonly stamps: number;
  /** Old backups of the ledger. */
  readonly copies: readonly Path[];
  /** The ledger's size in bytes; after a dry run, an estimate. */
  readonly before: number;
  readonly after: number;
}

const NOTHING = { versions: 0, operations: 0, blobs: 0, stamps: 0, before: 0, after: 0 };

/** Thins the ledger and gives the space back. */
export async function gc(session: Session, retention: Retention): Promise<Collected> {
  if (!ledgerExists()) return { ...NOTHING, copies: [] };
  return session.exclusive(async () => {
    const { db } = session;
    const before = sizeOf(db).total;
    const copies = ledgerCopies().filter((it) => (lstat(it)?.ctimeMs ?? 0) <= retention.before);
    const managed = new Set([...readBases(db)].flatMap(([path, { source }]) => [path, source]));
    const isManaged = (path: Path): boolean => managed.has(path);
    const sweep = (ledger: Db): Collected => {
      const counts = { ...thin(ledger, retention), stamps: pruneStamps(ledger, isManaged) };
      return { ...counts, copies, before, after: sizeOf(ledger).used };
    };
    if (session.dryRun) return rehearse(db, () => sweep(db));
    for (const copy of copies) rmSync(expand(copy), { force: true });
    const collected = session.write(sweep);
    compact(db);
    return { ...collected, after: sizeOf(db).total };
  });
}
