import { eq, sql } from "drizzle-orm";
import type { Stamp } from "../disk/inspector.js";
import { groupBy } from "../model/group-by.js";
import { nameOf, type Path } from "../model/paths.js";
import { inserter } from "./inserter.js";
import { type Db, prepared } from "./open.js";
import { stamps } from "./schema/core.js";

const HASH_LENGTH = 16;
const FIGURE_BYTES = 8;
const STAMP_BYTES = 4 * FIGURE_BYTES;

type Row = [directory: Path, names: string, hashes: string, figures: Buffer];

/** The stamps of one directory, unpacked only as they are asked for. */
class Sheet {
  readonly #names: string;
  readonly #hashes: string;
  readonly #figures: DataView;
  #index: Map<string, number> | undefined;
  /** The position of the name that is likely to be asked for next, and where it starts. */
  #next = 0;
  #nextAt = 0;

  constructor([, names, hashes, figures]: Row = ["", "", "", Buffer.alloc(0)]) {
    const isWhole = figures.length * HASH_LENGTH === hashes.length * STAMP_BYTES;
    this.#names = isWhole ? names : "";
    this.#hashes = hashes;
    this.#figures = new DataView(figures.buffer, figures.byteOffset, figures.length);
  }

  get names(): string[] {
    return this.#names === "" ? [] : this.#names.split("/");
  }

  get(path: Path, name: string): Stamp | undefined {
    const position = this.#positionOf(name);
    if (position === undefined || position * HASH_LENGTH >= this.#hashes.length) return undefined;
    const [figures, at] = [this.#figures, position * STAMP_BYTES];
    return [
      path,
      figures.getFloat64(at, true),
      figures.getFloat64(at + FIGURE_BYTES, true),
      figures.getFloat64(at + 2 * FIGURE_BYTES, true),
      figures.getFloat64(at + 3 * FIGURE_BYTES, true),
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

const select = prepared((db) =>
  db
    .select()
    .from(stamps)
    .where(eq(stamps.directory, sql.placeholder("directory")))
    .prepare(),
);

const upsert = inserter(stamps, stamps.directory);

/** A sheet that another dot has rewritten since is still right: a stamp carries its own proof. */
const sheetsRead = prepared(() => new Map<Path, Sheet>());

function readSheet(db: Db, directory: Path): Sheet {
  const sheet = new Sheet((select(db).values({ directory }) as Row[])[0]);
  sheetsRead(db).set(directory, sheet);
  return sheet;
}

/** Whoever has asked about this many directories will want the rest, and one query is cheaper. */
const MANY = 32;

function readMissing(db: Db, directory: Path): Sheet {
  const sheets = sheetsRead(db);
  if (sheets.size === MANY) {
    for (const row of db.select().from(stamps).values() as Row[])
      sheets.set(row[0], new Sheet(row));
  }
  return sheets.get(directory) ?? readSheet(db, directory);
}

export function readStamp(db: Db, path: Path): Stamp | undefined {
  const slash = path.lastIndexOf("/");
  const directory = path.slice(0, slash);
  const sheet = sheetsRead(db).get(directory) ?? readMissing(db, directory);
  return sheet.get(path, path.slice(slash + 1));
}

export function writeStamps(db: Db, fresh: Iterable<Stamp>): void {
  const byDirectory = groupBy(fresh, ([path]) => path.slice(0, path.lastIndexOf("/")));
  for (const [directory, added] of byDirectory) {
    const sheet = readSheet(db, directory);
    const byName = new Map(sheet.names.map((name) => [name, sheet.get(name, name)]));
    for (const stamp of added) byName.set(nameOf(stamp[0]), stamp);
    writeSheet(
      db,
      directory,
      [...byName.values()].filter((stamp) => stamp !== undefined),
    );
  }
}

/** Drops the stamps that `keeps` says no to, and returns how many. */
export function pruneStamps(db: Db, keeps: (path: Path) => boolean): number {
  let dropped = 0;
  for (const row of db.select().from(stamps).values() as Row[]) {
    const [directory] = row;
    const sheet = new Sheet(row);
    const kept = sheet.names.flatMap((name) => {
      const stamp = sheet.get(`${directory}/${name}`, name);
      return stamp && keeps(stamp[0]) ? [stamp] : [];
    });
    dropped += sheet.names.length - kept.length;
    if (kept.length > 0) writeSheet(db, directory, kept);
    else db.delete(stamps).where(eq(stamps.directory, directory)).run();
  }
  sheetsRead(db).clear();
  return dropped;
}

function writeSheet(db: Db, directory: Path, all: readonly Stamp[]): void {
  const figures = Buffer.alloc(all.length * STAMP_BYTES);
  const view = new DataView(figures.buffer, figures.byteOffset, figures.length);
  all.forEach((stamp, position) => {
    const at = position * STAMP_BYTES;
    view.setFloat64(at, stamp[1], true);
    view.setFloat64(at + FIGURE_BYTES, stamp[2], true);
    view.setFloat64(at + 2 * FIGURE_BYTES, stamp[3], true);
    view.setFloat64(at + 3 * FIGURE_BYTES, stamp[4], true);
  });
  const names = all.map((stamp) => nameOf(stamp[0])).join("/");
  upsert(db, { directory, names, hashes: all.map((stamp) => stamp[5]).join(""), figures });
  sheetsRead(db).delete(directory);
}
