import { and, count, eq, getTableColumns, gt, inArray, or, type SQL, sql } from "drizzle-orm";
import type { Base, DirectoryRecord } from "../model/finding.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import { forgetCalm } from "./calm.js";
import { inserter } from "./inserter.js";
import { type Db, prepared } from "./open.js";
import { listOf } from "./references.js";
import { directories, entries } from "./schema/core.js";
import { rememberIfUntrusted } from "./untrusted-files.js";
import { within } from "./within.js";

type Row = [
  path: Path,
  kind: Base["kind"],
  hash: string,
  size: number,
  mode: number | null,
  repo: string,
  source: Path | null,
  method: Base["method"],
  secret: 0 | 1,
  strayed: 0 | 1,
];

/** More ranges than this cost more than reading the whole table. */
const MAX_RANGES = 50;

/** Few enough rows that their text is garbage before it can grow old. */
const PAGE = 500;

/** The bases at, below and above `paths`, and perhaps more; without `paths`, all. */
export function readBases(db: Db, paths: readonly Path[] = []): Map<Path, Base> {
  const ranges = paths.length <= MAX_RANGES ? paths : [];
  const where = or(
    ...ranges.map((path) =>
      or(within(entries.path, path), inArray(entries.path, ancestorsOf(path))),
    ),
  );
  return basesWhere(db, where);
}

export function readBasesAt(db: Db, paths: readonly Path[]): Map<Path, Base> {
  const bases = new Map<Path, Base>();
  for (let start = 0; start < paths.length; start += PAGE - 1) {
    const some = paths.slice(start, start + PAGE - 1);
    basesWhere(db, inArray(entries.path, listOf(some)), bases);
  }
  return bases;
}

export function countBases(db: Db): number {
  return db.select({ rows: count() }).from(entries).get()?.rows ?? 0;
}

function basesWhere(
  db: Db,
  where: SQL | undefined,
  bases = new Map<Path, Base>(),
): Map<Path, Base> {
  // A page comes as one JSON text: fetching rows value by value takes several times as long.
  const page = db
    .select()
    .from(entries)
    .where(and(gt(entries.path, sql.placeholder("after")), where))
    .orderBy(entries.path)
    .limit(PAGE)
    .as("page");
  const columns = Object.values(getTableColumns(entries)).map(({ name }) => sql.identifier(name));
  const json = sql<string>`json_group_array(json_array(${sql.join(columns, sql`, `)}))`;
  const query = db.select({ json }).from(page).prepare();

  // One transaction, so that all pages are of one moment.
  db.$client.transaction(() => {
    let rows: Row[] = [];
    do {
      rows = JSON.parse(query.get({ after: rows.at(-1)?.[0] ?? "" })?.json ?? "[]");
      for (const row of rows) bases.set(row[0], baseIn(row));
    } while (rows.length === PAGE);
  })();
  return bases;
}

function baseIn(row: Row): Base {
  return {
    kind: row[1],
    hash: row[2],
    size: row[3],
    mode: row[4],
    repo: row[5],
    source: row[6],
    method: row[7],
    secret: row[8] === 1,
    strayed: row[9] === 1,
  };
}

export function hasBases(db: Db, repo: string): boolean {
  const query = db.select({ path: entries.path }).from(entries).where(eq(entries.repo, repo));
  return query.limit(1).get() !== undefined;
}

const upsert = inserter(entries, entries.path);

const remove = prepared((db) =>
  db
    .delete(entries)
    .where(eq(entries.path, sql.placeholder("path")))
    .prepare(),
);

export function writeBase(db: Db, path: Path, base: Base | null): void {
  forgetCalm(db);
  if (base) {
    upsert(db, { path, ...base });
    return;
  }
  rememberIfUntrusted(db, path);
  remove(db).run({ path });
}

export function markStrayed(db: Db, path: Path): void {
  forgetCalm(db);
  db.update(entries).set({ strayed: true }).where(eq(entries.path, path)).run();
}

export function readDirectories(db: Db): Map<Path, DirectoryRecord> {
  const rows = db.select().from(directories).values() as [Path, 0 | 1, number | null][];
  return new Map(rows.map(([path, made, mode]) => [path, { made: made === 1, mode }]));
}

const upsertDirectory = inserter(directories, directories.path);

export function writeDirectory(db: Db, path: Path, record: DirectoryRecord | null): void {
  if (record) upsertDirectory(db, { path, ...record });
  else db.delete(directories).where(eq(directories.path, path)).run();
}
