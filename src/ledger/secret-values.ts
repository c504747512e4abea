import { sql } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { encrypt, tryDecrypt } from "./cipher.js";
import { type Ledger, orm, statement } from "./connection.js";
import { sqlList } from "./references.js";

/** The secret values of one target, each with the name of its variable. */
export interface StoredValues {
  /** What its last render held. */
  readonly present: ReadonlyMap<string, string>;
  /** What any render has held, oldest first. */
  readonly ever: ReadonlyMap<string, string>;
}

/** The limit keeps a token that changes with each render from filling the ledger. */
const MAX_FORMER_VALUES = 200;

const selectAll = statement<{ path: Path; data: Buffer }>("select path, data from secret_values");

export function readSecretValues(ledger: Ledger): Map<Path, StoredValues> {
  const values = new Map<Path, StoredValues>();
  for (const { path, data } of selectAll(ledger).all()) {
    const { present, ever } = JSON.parse(tryDecrypt(data)?.toString() ?? "{}");
    values.set(path, { present: new Map(present), ever: new Map(ever) });
  }
  return values;
}

export function writeSecretValues(
  ledger: Ledger,
  path: Path,
  { present, ever }: StoredValues,
): void {
  const former = [...ever].filter(([value]) => !present.has(value)).slice(-MAX_FORMER_VALUES);
  const json = JSON.stringify({ present: [...present], ever: [...former, ...present] });
  const data = encrypt(Buffer.from(json));
  orm(ledger).run(sql`insert or replace into secret_values (path, data) values (${path}, ${data})`);
}

export function forgetSecretValues(ledger: Ledger, paths: readonly Path[]): void {
  orm(ledger).run(sql`delete from secret_values where path in ${sqlList(paths)}`);
}
