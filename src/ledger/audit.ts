import type { Database } from "better-sqlite3";
import { type SQL, sql } from "drizzle-orm";
import { expand, places } from "../disk/home.js";
import type { Path } from "../model/paths.js";
import { forgetCalm } from "./calm.js";
import { ledgerProblem } from "./errors.js";
import { isCurrent, migrate } from "./migrate.js";
import { connect, type Db } from "./open.js";
import { columnOf, dropBrokenChanges, FORGOTTEN, JOURNALLED, listOf } from "./references.js";

/** What SQLite finds wrong with the ledger's file. It needs no session, which may not open. */
export function structuralDamage(): string | undefined {
  const client = connect(expand(places.ledger));
  try {
    const verdict = String(client.pragma("integrity_check(1)", { simple: true }));
    if (verdict !== "ok") return verdict.split("\n").at(-1);
    const missing = isCurrent(client) ? missingTable(client) : undefined;
    return missing && `the table ${missing} is missing`;
  } catch (error) {
    if (ledgerProblem(error)?.code !== "ledger-damaged") throw error;
    return (error as Error).message;
  } finally {
    client.close();
  }
}

export function tablesOf(client: Database): string[] {
  const query = "select name from sqlite_schema where type = 'table' and name not like 'sqlite%'";
  return client.prepare<[], string>(query).pluck().all();
}

function missingTable(client: Database): string | undefined {
  const model = connect(":memory:");
  migrate(model);
  const [expected, present] = [tablesOf(model), tablesOf(client)];
  model.close();
  return expected.find((table) => !present.includes(table));
}

export function blobIds(db: Db): number[] {
  return columnOf(db, sql`select id from blobs`);
}

/** The files that have, or had, the content of these blobs. */
export function holdersOf(db: Db, ids: readonly number[]): Path[] {
  return columnOf(db, sql`select distinct path from versions where blob in ${listOf(ids)}`);
}

const UNREADABLE_CHANGE = sql`not json_valid(body)`;
const EMPTY_VERSION = sql`kind is not null and coalesce(blob, 0) not in (select id from blobs)`;
const EMPTY_BASE = sql`hash not in (select hash from blobs)
  and path not in (select path from versions where event = ${FORGOTTEN})`;

/** The paths with a row that names something that is not there, by what is wrong with it. */
export function brokenReferences(db: Db): [fault: string, paths: Path[]][] {
  const pathsIn = (rows: SQL): Path[] => columnOf(db, sql`select distinct path from ${rows}`);
  const unreadable = pathsIn(sql`changes where ${UNREADABLE_CHANGE}`);
  if (unreadable.length > 0) return [["the journal cannot be read", unreadable]];
  const faults: [string, SQL][] = [
    ["a version has lost its content", sql`versions where ${EMPTY_VERSION}`],
    ["a base has lost its content", sql`entries where ${EMPTY_BASE}`],
    ["an undo has lost its content", sql`${JOURNALLED} where blob not in (select id from blobs)`],
    [
      "a change has lost its operation",
      sql`changes where operation not in (select id from operation_log)`,
    ],
  ];
  return faults
    .map(([fault, rows]): [string, Path[]] => [fault, pathsIn(rows)])
    .filter(([, paths]) => paths.length > 0);
}

/** Drops damaged blobs, and every row that needs what is not there. */
export function dropBroken(db: Db, damagedBlobs: readonly number[]): void {
  db.run(sql`delete from blobs where id in ${listOf(damagedBlobs)}`);
  db.run(sql`delete from changes where ${UNREADABLE_CHANGE}`);
  dropBrokenChanges(db);
  db.run(sql`delete from versions where ${EMPTY_VERSION}`);
  db.run(sql`delete from entries where ${EMPTY_BASE}`);
  forgetCalm(db);
}

export function countVersions(db: Db): number {
  return columnOf<number>(db, sql`select count(*) from versions`)[0] ?? 0;
}

export function newestSealedBlob(db: Db): number | undefined {
  const query = sql`select id from blobs where encoding = 'age' order by id desc limit 1`;
  return columnOf<number>(db, query)[0];
}

/** Of those under the ledger's own key, the likeliest to have lost it. */
export function oldestEncryptedBlob(db: Db): number | undefined {
  return columnOf<number>(
    db,
    sql`select id from blobs where encoding = 'aes' order by id limit 1`,
  )[0];
}
