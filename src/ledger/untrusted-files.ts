import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { type Db, prepared } from "./open.js";
import { columnOf, listOf } from "./references.js";

const UNTRUSTED_BASES = `
  select entries.path, repo from entries join repos on repos.name = entries.repo where not trusted`;

const remember = prepared((db) =>
  db.$client.prepare(
    `insert or replace into untrusted_files ${UNTRUSTED_BASES} and entries.path = ?`,
  ),
);

/** To be called before a base is dropped, since the file may well stay. */
export function rememberIfUntrusted(db: Db, path: Path): void {
  remember(db).run(path);
}

/** The untrusted repo that wrote one of these files, whether or not it is still registered. */
export function untrustedWriterOf(db: Db, paths: readonly Path[]): string | undefined {
  return columnOf<string>(
    db,
    sql`select repo from (${sql.raw(UNTRUSTED_BASES)}
      union all select path, repo from untrusted_files where path not in (select path from entries))
      where path in ${listOf(paths)}`,
  )[0];
}

export function untrustedFiles(db: Db): Path[] {
  return columnOf(db, sql`select path from untrusted_files`);
}

export function forgetUntrustedFiles(db: Db, paths: readonly Path[]): void {
  db.run(sql`delete from untrusted_files where path in ${listOf(paths)}`);
}
