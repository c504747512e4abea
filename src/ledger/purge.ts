import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Snapshot } from "../model/snapshot.js";
import { type Ledger, orm, statement } from "./connection.js";
import { forgetFetchedSecrets } from "./fetched-secrets.js";
import { dropBrokenChanges, FORGOTTEN, selectColumn, sqlList } from "./references.js";
import { forgetSecretValues } from "./secret-values.js";
import { latestVersion } from "./versions.js";

/** The content that the ledger holds for some files, in any version, base or operation. */
export interface BlobUsage {
  /** The blobs that no other file uses. */
  readonly blobs: readonly number[];
  /** Other files that have held the same bytes, whose blobs therefore stay as they are. */
  readonly sharers: readonly Path[];
}

/**
 * With `plain`, only unencrypted blobs count, and only files that are not secret count as sharing
 * one.
 */
export function readBlobUsage(ledger: Ledger, paths: readonly Path[], plain: boolean): BlobUsage {
  const known = sql`(select path, kind, hash, size, secret from versions
    union all select path, kind, hash, size, secret from entries)`;
  const held = sql`
    with own as (
      select hash from ${known} where path in ${sqlList(paths)} and kind = 'file'
      union select blobs.hash from changes, json_tree(body) as node, blobs
        where changes.path in ${sqlList(paths)} and node.key = 'data' and blobs.id = node.atom),
    shared as (
      select path, hash, size from ${known}
      where hash in own and path not in ${sqlList(paths)} and not (secret and ${Number(plain)}))`;
  const blobs = sql`${held} select id from blobs
    where hash in own and hash not in (select hash from shared)
      and not (encoding in ('age', 'aes') and ${Number(plain)})`;
  const sharers = sql`${held} select distinct path from shared where size > 0 order by path`;
  return { blobs: selectColumn(ledger, blobs), sharers: selectColumn(ledger, sharers) };
}

const plainVersion = statement(`
    select 1 from versions join blobs using (hash)
    where path = ? and kind = 'file' and (not secret or encoding not in ('age', 'aes'))`);

export function hasPlainVersions(ledger: Ledger, path: Path): boolean {
  return plainVersion(ledger).get(path) !== undefined;
}

const ageBlob = statement("select 1 from blobs where id = ? and encoding = 'age'");

/**
 * Whether the ledger holds a snapshot's bytes, encrypted with age. That can be so for a file that
 * is not secret.
 */
export function isAgeBlob(ledger: Ledger, snapshot: Snapshot): boolean {
  if (snapshot.kind !== "file" || typeof snapshot.data !== "number") return false;
  return ageBlob(ledger).get(snapshot.data) !== undefined;
}

/** Blobs keep their ids, so that every version and every undo still finds its content. */
export function storeAgeBlob(ledger: Ledger, id: number, encrypted: Buffer): void {
  orm(ledger).run(sql`update blobs set encoding = 'age', data = ${encrypted} where id = ${id}`);
}

export function markSecret(ledger: Ledger, paths: readonly Path[]): void {
  orm(ledger).run(
    sql`update versions set secret = 1 where path in ${sqlList(paths)} and not secret`,
  );
  orm(ledger).run(sql`
    update changes set body = json_set(body, '$.secret', json('true'))
    where path in ${sqlList(paths)}`);
}

/**
 * Deletes the content of files. Their bases keep their hashes, which still tell which side has
 * changed.
 */
export function forgetContent(
  ledger: Ledger,
  paths: readonly Path[],
  blobs: readonly number[],
): void {
  // The secret cache does not know which file a value went into.
  if (holdSecrets(ledger, paths)) forgetFetchedSecrets(ledger);
  for (const path of paths) {
    const version = (latestVersion(ledger, path)?.version ?? 0) + 1;
    orm(ledger).run(sql`delete from versions where path = ${path}`);
    orm(ledger).run(sql`
      insert into versions (path, version, at, event, secret)
      values (${path}, ${version}, ${Date.now()}, ${FORGOTTEN}, 0)`);
  }
  orm(ledger).run(sql`delete from blobs where id in ${sqlList(blobs)}`);
  forgetSecretValues(ledger, paths);
  dropBrokenChanges(ledger);
}

function holdSecrets(ledger: Ledger, paths: readonly Path[]): boolean {
  const query = sql`
    select path from secret_values where path in ${sqlList(paths)}
    union select path from versions where secret and path in ${sqlList(paths)}`;
  return selectColumn(ledger, query).length > 0;
}
