import { eq, sql } from "drizzle-orm";
import { groupBy } from "../model/group-by.js";
import { asPath, joinPath, nameOf, type Path } from "../model/paths.js";
import type { StatEntry } from "../system/inspector.js";
import { freeMemoryAfter } from "../system/memory.js";
import { type Ledger, orm, prepared } from "./connection.js";
import { inserter } from "./inserter.js";
import { statCache } from "./schema/core.js";

const HASH_LENGTH = 16;
const NUMBER_BYTES = 8;
const ENTRY_BYTES = 4 * NUMBER_BYTES;

type Row = [directory: Path, names: string, hashes: string, stats: Buffer];

/** The stat cache's row for one directory. An entry is unpacked only when it is asked for. */
class DirectoryRow {
  readonly #names: string;
  readonly #hashes: string;
  readonly #stats: DataView;
  #index: Map<string, number> | undefined;
  /** The position of the name that is likely to be asked for next, and where it starts. */
  #next = 0;
  #nextAt = 0;

  constructor([, names, hashes, stats]: Row = ["/", "", "", Buffer.alloc(0)]) {
    const isWhole = stats.length * HASH_LENGTH === hashes.length * ENTRY_BYTES;
    this.#names = isWhole ? names : "";
    this.#hashes = hashes;
    this.#stats = new DataView(stats.buffer, stats.byteOffset, stats.length);
  }

  get names(): string[] {
    return this.#names === "" ? [] : this.#names.split("/");
  }

  get(path: Path, name: string): StatEntry | undefined {
    const position = this.#positionOf(name);
    if (position === undefined || position * HASH_LENGTH >= this.#hashes.length) return undefined;
    const [stats, at] = [this.#stats, position * ENTRY_BYTES];
    return [
      path,
      stats.getFloat64(at, true),
      stats.getFloat64(at + NUMBER_BYTES, true),
      stats.getFloat64(at + 2 * NUMBER_BYTES, true),
      stats.getFloat64(at + 3 * NUMBER_BYTES, true),
      this.#hashes.slice(position * HASH_LENGTH, (position + 1) * HASH_LENGTH),
    ];
  }

  /** Files are mostly asked for in the order in which they were stored. */
  #positionOf(name: string): number | undefined {
    const end = this.#nextAt + name.length;
    if (this.#names.startsWith(name, this.#nextAt) && (this.#names[end] ?? "/") === "/") {
      this.#nextAt = end + 1;
      return this.#next++;
    }
    this.#index ??= new Map(this.names.map((each, position) => [each, position]));
    return this.#index.get(name);
  }
}

const select = prepared((ledger) =>
  orm(ledger)
    .select()
    .from(statCache)
    .where(eq(statCache.directory, sql.placeholder("directory")))
    .prepare(),
);

const upsert = inserter(statCache, "directory");

/**
 * A row stays usable after another dot has rewritten it, because each entry is checked against
 * lstat.
 */
const rowsRead = prepared(() => new Map<Path, DirectoryRow>());

function readRow(ledger: Ledger, directory: Path): DirectoryRow {
  const directoryRow = new DirectoryRow((select(ledger).values({ directory }) as Row[])[0]);
  rowsRead(ledger).set(directory, directoryRow);
  return directoryRow;
}

/** After this many single rows, the rest of the table is read in one query, which is cheaper. */
const MANY = 32;

function readMissing(ledger: Ledger, directory: Path): DirectoryRow {
  const directoryRows = rowsRead(ledger);
  if (directoryRows.size === MANY) {
    for (const row of orm(ledger).select().from(statCache).values() as Row[])
      directoryRows.set(row[0], new DirectoryRow(row));
  }
  return directoryRows.get(directory) ?? readRow(ledger, directory);
}

export function readStatEntry(ledger: Ledger, path: Path): StatEntry | undefined {
  const slash = path.lastIndexOf("/");
  const directory = asPath(path.slice(0, slash));
  const directoryRow = rowsRead(ledger).get(directory) ?? readMissing(ledger, directory);
  return directoryRow.get(path, path.slice(slash + 1));
}

export function writeStatEntries(ledger: Ledger, fresh: Iterable<StatEntry>): void {
  const byDirectory = groupBy(fresh, ([path]) => asPath(path.slice(0, path.lastIndexOf("/"))));
  for (const [directory, added] of byDirectory) {
    const directoryRow = readRow(ledger, directory);
    const byName = new Map(
      directoryRow.names.map((name) => [name, directoryRow.get(joinPath(directory, name), name)]),
    );
    for (const entry of added) byName.set(nameOf(entry[0]), entry);
    writeRow(
      ledger,
      directory,
      [...byName.values()].filter((entry) => entry !== undefined),
    );
    freeMemoryAfter(added.length);
  }
}

/** Drops the entries for which `keeps` returns false, and returns how many. */
export function pruneStatEntries(ledger: Ledger, keeps: (path: Path) => boolean): number {
  let dropped = 0;
  for (const row of orm(ledger).select().from(statCache).values() as Row[]) {
    const [directory] = row;
    const directoryRow = new DirectoryRow(row);
    const kept = directoryRow.names.flatMap((name) => {
      const entry = directoryRow.get(joinPath(directory, name), name);
      return entry && keeps(entry[0]) ? [entry] : [];
    });
    dropped += directoryRow.names.length - kept.length;
    if (kept.length > 0) writeRow(ledger, directory, kept);
    else orm(ledger).delete(statCache).where(eq(statCache.directory, directory)).run();
  }
  rowsRead(ledger).clear();
  return dropped;
}

function writeRow(ledger: Ledger, directory: Path, all: readonly StatEntry[]): void {
  const stats = Buffer.alloc(all.length * ENTRY_BYTES);
  const view = new DataView(stats.buffer, stats.byteOffset, stats.length);
  all.forEach((entry, position) => {
    const at = position * ENTRY_BYTES;
    view.setFloat64(at, entry[1], true);
    view.setFloat64(at + NUMBER_BYTES, entry[2], true);
    view.setFloat64(at + 2 * NUMBER_BYTES, entry[3], true);
    view.setFloat64(at + 3 * NUMBER_BYTES, entry[4], true);
  });
  const names = all.map((entry) => nameOf(entry[0])).join("/");
  upsert(ledger, { directory, names, hashes: all.map((entry) => entry[5]).join(""), stats });
  rowsRead(ledger).delete(directory);
}
