import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { type Ledger, orm, statement } from "./connection.js";
import { selectColumn, sqlList } from "./references.js";

const UNTRUSTED_BASES = `
  select entries.path, repo from entries join repos on repos.name = entries.repo where not trusted`;

const remember = statement(
  `insert or replace into untrusted_files ${UNTRUSTED_BASES} and entries.path = ?`,
);

/** To be called before a base is dropped, since the file may well stay. */
export function rememberIfUntrusted(ledger: Ledger, path: Path): void {
  remember(ledger).run(path);
}

/** The untrusted repo that wrote one of these files, whether or not it is still registered. */
export function findUntrustedWriter(ledger: Ledger, paths: readonly Path[]): string | undefined {
  return selectColumn<Path>(
    ledger,
    sql`select repo from (${sql.raw(UNTRUSTED_BASES)}
      union all select path, repo from untrusted_files where path not in (select path from entries))
      where path in ${sqlList(paths)}`,
  )[0];
}

export function untrustedFiles(ledger: Ledger): Path[] {
  return selectColumn(ledger, sql`select path from untrusted_files`);
}

export function forgetUntrustedFiles(ledger: Ledger, paths: readonly Path[]): void {
  orm(ledger).run(sql`delete from untrusted_files where path in ${sqlList(paths)}`);
}
