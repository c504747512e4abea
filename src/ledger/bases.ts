import { and, eq, getTableColumns, gt, inArray, or, type SQL, sql } from "drizzle-orm";
import type { Base, DirectoryRecord } from "../model/finding.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import { freeMemoryAfter } from "../system/memory.js";
import { dropCleanBatches } from "./clean-cache.js";
import { driver, type Ledger, orm, prepared, statement } from "./connection.js";
import { inserter } from "./inserter.js";
import { sqlList } from "./references.js";
import { bases, directories } from "./schema/core.js";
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
  hasNewerVersion: 0 | 1,
  part: string | null,
];

/** More ranges than this cost more than reading the whole table. */
const MAX_RANGES = 50;

/** Small pages are collected in V8's young generation, which keeps peak memory low. */
const PAGE = 500;

/** The bases at, below and above `paths`, and perhaps more; without `paths`, all. */
export function readBases(ledger: Ledger, paths: readonly Path[] = []): Map<Path, Base> {
  const ranges = paths.length <= MAX_RANGES ? paths : [];
  const where = or(
    ...ranges.map((path) => or(within(bases.path, path), inArray(bases.path, ancestorsOf(path)))),
  );
  return basesWhere(ledger, where);
}

export function readBasesAt(ledger: Ledger, paths: readonly Path[]): Map<Path, Base> {
  const found = new Map<Path, Base>();
  for (let start = 0; start < paths.length; start += PAGE - 1) {
    const some = paths.slice(start, start + PAGE - 1);
    basesWhere(ledger, inArray(bases.path, sqlList(some)), found);
  }
  return found;
}

const baseCount = statement<{ count: number }>("select count(*) as count from entries");

export function countBases(ledger: Ledger): number {
  return baseCount(ledger).get()?.count ?? 0;
}

function basesWhere(
  ledger: Ledger,
  where: SQL | undefined,
  found = new Map<Path, Base>(),
): Map<Path, Base> {
  // A page comes as one JSON text: fetching rows value by value takes several times as long.
  const page = orm(ledger)
    .select()
    .from(bases)
    .where(and(gt(bases.path, sql.placeholder("after")), where))
    .orderBy(bases.path)
    .limit(PAGE)
    .as("page");
  const columns = Object.values(getTableColumns(bases)).map(({ name }) => sql.identifier(name));
  const json = sql<string>`json_group_array(json_array(${sql.join(columns, sql`, `)}))`;
  const query = orm(ledger).select({ json }).from(page).prepare();

  // All pages are read in one transaction, so that they agree with each other.
  driver(ledger).transaction(() => {
    let rows: Row[] = [];
    let previous: Base | undefined;
    do {
      rows = JSON.parse(query.get({ after: rows.at(-1)?.[0] ?? "" })?.json ?? "[]");
      for (const row of rows) {
        previous = toBase(row, previous);
        found.set(row[0], previous);
      }
      freeMemoryAfter(rows.length);
    } while (rows.length === PAGE);
  })();
  return found;
}

/** A text that the previous base has too is shared with it, and so takes no memory. */
function toBase(row: Row, previous: Base | undefined): Base {
  const shared = <T>(value: T, known: T | undefined): T => (value === known ? known : value) as T;
  return {
    kind: shared(row[1], previous?.kind),
    hash: row[2],
    size: row[3],
    mode: row[4],
    repo: shared(row[5], previous?.repo),
    source: row[6],
    method: shared(row[7], previous?.method),
    secret: row[8] === 1,
    hasNewerVersion: row[9] === 1,
    part: row[10] === null ? undefined : JSON.parse(row[10]),
  };
}

export function hasBases(ledger: Ledger, repo: string, atLeast = 1): boolean {
  const query = orm(ledger).select({ path: bases.path }).from(bases).where(eq(bases.repo, repo));
  return query.limit(atLeast).all().length === atLeast;
}

const upsert = inserter(bases, "path");

const remove = prepared((ledger) =>
  orm(ledger)
    .delete(bases)
    .where(eq(bases.path, sql.placeholder("path")))
    .prepare(),
);

export function writeBase(ledger: Ledger, path: Path, base: Base | null): void {
  dropCleanBatches(ledger);
  if (base) {
    upsert(ledger, { path, ...base });
    return;
  }
  rememberIfUntrusted(ledger, path);
  remove(ledger).run({ path });
}

export function markNewerVersion(ledger: Ledger, path: Path): void {
  dropCleanBatches(ledger);
  orm(ledger).update(bases).set({ hasNewerVersion: true }).where(eq(bases.path, path)).run();
}

const allDirectories = statement<[Path, 0 | 1, number | null]>(
  "select path, made, mode from directories",
);

export function readDirectories(ledger: Ledger): Map<Path, DirectoryRecord> {
  const rows = allDirectories(ledger).raw().all();
  return new Map(rows.map(([path, made, mode]) => [path, { made: made === 1, mode }]));
}

const upsertDirectory = inserter(directories, "path");

export function writeDirectory(ledger: Ledger, path: Path, record: DirectoryRecord | null): void {
  if (record) upsertDirectory(ledger, { path, ...record });
  else orm(ledger).delete(directories).where(eq(directories.path, path)).run();
}
