import { sql } from "drizzle-orm";
import type { SecretKey } from "../model/secret-cache.js";
import { hashText } from "../system/hash.js";
import { encrypt, tryDecrypt } from "./cipher.js";
import { type Ledger, orm, statement } from "./connection.js";

/** A few former inputs keep their values, so that `undo` needs no fetch. */
const INPUTS_KEPT = 3;

const select = statement<{ data: Buffer }>(
  "select data from fetched_secrets where repo = ? and name = coalesce(?, name) and input = ?",
);

export function readFetchedSecret(
  ledger: Ledger,
  { type, repo, name, input }: SecretKey,
): Buffer | undefined {
  // A file's text follows from its encrypted bytes alone, so a renamed source keeps its value.
  const row = select(ledger).get(repo, type === "file" ? null : name, hashText(input));
  return row && tryDecrypt(row.data);
}

export function writeFetchedSecret(
  ledger: Ledger,
  { repo, name, input }: SecretKey,
  value: Buffer,
): void {
  orm(ledger).run(sql`
    insert or replace into fetched_secrets (repo, name, input, data)
    values (${repo}, ${name}, ${hashText(input)}, ${encrypt(value)})`);
  orm(ledger).run(sql`
    delete from fetched_secrets where rowid in (
      select rowid from fetched_secrets where repo = ${repo} and name = ${name}
      order by rowid desc limit -1 offset ${INPUTS_KEPT})`);
}

/** Forgets the values of one repo, or all. */
export function forgetFetchedSecrets(ledger: Ledger, repo: string | null = null): void {
  orm(ledger).run(sql`delete from fetched_secrets where repo = coalesce(${repo}, repo)`);
}
