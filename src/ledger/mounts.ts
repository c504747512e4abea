import { eq } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { type Ledger, orm, statement } from "./connection.js";
import { mounts } from "./schema/core.js";

const allMounts = statement<Path>("select path from mounts");

export function readMounts(ledger: Ledger): Set<Path> {
  return new Set(allMounts(ledger).pluck().all());
}

/** Adds the directories that are mount points, and forgets those that are not. */
export function writeMounts(ledger: Ledger, changes: ReadonlyMap<Path, boolean>): void {
  for (const [path, isMounted] of changes) {
    if (isMounted) orm(ledger).insert(mounts).values({ path }).onConflictDoNothing().run();
    else orm(ledger).delete(mounts).where(eq(mounts.path, path)).run();
  }
}
