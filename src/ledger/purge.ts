import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Snapshot } from "../model/snapshot.js";
import { type Db, prepared } from "./open.js";
import { columnOf, dropBrokenChanges, FORGOTTEN, listOf } from "./references.js";
import { forgetSecretValues } from "./secret-values.js";
import { latestVersion } from "./versions.js";

/** The content that the ledger holds for some files, in any version, base or operation. */
export interface Holdings {
  /** The blobs that are theirs alone. */
  readonly blobs: readonly number[];
  /** Other files that have held the same bytes, whose blobs therefore stay as they are. */
  readonly sharers: readonly Path[];
}

/** With `plain`, only what is not encrypted counts, and only a file that is no secret shares it. */
export function holdingsOf(db: Db, paths: readonly Path[], plain: boolean): Holdings {
  const known = sql`(select path, kind, hash, size, secret from versions
    union all select path, kind, hash, size, secret from entries)`;
  const held = sql`
    with own as (
      select hash from ${known} where path in ${listOf(paths)} and kind = 'file'
      union select blobs.hash from changes, json_tree(body) as node, blobs
        where changes.path in ${listOf(paths)} and node.key = 'data' and blobs.id = node.atom),
    shared as (
      select path, hash, size from ${known}
      where hash in own and path not in ${listOf(paths)} and not (secret and ${Number(plain)}))`;
  const blobs = sql`${held} select id from blobs
    where hash in own and hash not in (select hash from shared)
      and not (encoding = 'age' and ${Number(plain)})`;
  const sharers = sql`${held} select distinct path from shared where size > 0 order by path`;
  return { blobs: columnOf(db, blobs), sharers: columnOf(db, sharers) };
}

const plainVersion = prepared((db) =>
  db.$client.prepare(`
    select 1 from versions join blobs using (hash)
    where path = ? and kind = 'file' and (not secret or encoding <> 'age')`),
);

export function hasPlainPast(db: Db, path: Path): boolean {
  return plainVersion(db).get(path) !== undefined;
}

const sealedBlob = prepared((db) =>
  db.$client.prepare("select 1 from blobs where id = ? and encoding = 'age'"),
);

/** Whether a snapshot's bytes are in the ledger, encrypted. They may be for a file that is no secret. */
export function isSealed(db: Db, snapshot: Snapshot): boolean {
  if (snapshot.kind !== "file" || typeof snapshot.data !== "number") return false;
  return sealedBlob(db).get(snapshot.data) !== undefined;
}

/** Blobs keep their ids, so that every version and every undo still finds its content. */
export function sealBlob(db: Db, id: number, sealed: Buffer): void {
  db.run(sql`update blobs set encoding = 'age', data = ${sealed} where id = ${id}`);
}

export function markSecret(db: Db, paths: readonly Path[]): void {
  db.run(sql`update versions set secret = 1 where path in ${listOf(paths)} and not secret`);
  db.run(sql`
    update changes set body = json_set(body, '$.secret', json('true'))
    where path in ${listOf(paths)}`);
}

/** Bases stay, without their content: they still tell which side has moved. */
export function forgetContent(db: Db, paths: readonly Path[], blobs: readonly number[]): void {
  for (const path of paths) {
    const version = (latestVersion(db, path)?.version ?? 0) + 1;
    db.run(sql`delete from versions where path = ${path}`);
    db.run(sql`
      insert into versions (path, version, at, event, secret)
      values (${path}, ${version}, ${Date.now()}, ${FORGOTTEN}, 0)`);
  }
  db.run(sql`delete from blobs where id in ${listOf(blobs)}`);
  forgetSecretValues(db, paths);
  dropBrokenChanges(db);
}
