import { eq } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Db } from "./open.js";
import { mounts } from "./schema/core.js";

export function readMounts(db: Db): Set<Path> {
  return new Set(
    db
      .select()
      .from(mounts)
      .all()
      .map(({ path }) => path),
  );
}

/** Adds the directories that are mount points, and forgets those that are not. */
export function writeMounts(db: Db, changes: ReadonlyMap<Path, boolean>): void {
  for (const [path, isMounted] of changes) {
    if (isMounted) db.insert(mounts).values({ path }).onConflictDoNothing().run();
    else db.delete(mounts).where(eq(mounts.path, path)).run();
  }
}
