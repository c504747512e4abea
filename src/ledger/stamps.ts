import { eq, sql } from "drizzle-orm";
import type { Stamp } from "../disk/inspector.js";
import type { Path } from "../model/paths.js";
import { type Db, prepared } from "./open.js";
import { excluded, placeholders } from "./placeholders.js";
import { stamps } from "./schema/core.js";

const one = prepared((db) =>
  db
    .select()
    .from(stamps)
    .where(eq(stamps.path, sql.placeholder("path")))
    .prepare(),
);

const upsert = prepared((db) =>
  db
    .insert(stamps)
    .values(placeholders(stamps))
    .onConflictDoUpdate({ target: stamps.path, set: excluded(stamps) })
    .prepare(),
);

export function readStamp(db: Db, path: Path): Stamp | undefined {
  return (one(db).values({ path }) as unknown as Stamp[])[0];
}

/** The whole stat cache at once, for a look at every file. */
export function readStamps(db: Db): Map<Path, Stamp> {
  const all = new Map<Path, Stamp>();
  for (const stamp of db.select().from(stamps).values() as unknown as Stamp[]) {
    all.set(stamp[0], stamp);
  }
  return all;
}

export function writeStamps(db: Db, fresh: Iterable<Stamp>): void {
  for (const [path, size, mtime, ctime, inode, hash] of fresh) {
    upsert(db).run({ path, size, mtime, ctime, inode, hash });
  }
}
