import { readlinkSync, type Stats } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { DotError } from "../model/errors.js";
import { MAX_FILE_SIZE, MIB } from "../model/limits.js";
import { joinPath, nameOf, type Path, parentOf } from "../model/paths.js";
import { ABSENT, type FileSnapshot, type Owner, type Snapshot } from "../model/snapshot.js";
import { hashBytes, symlinkSnapshot } from "./hash.js";
import { expand, physical, tilde } from "./home.js";
import { IS_ROOT } from "./owner.js";
import { lstat, readSized, readStart, realPath, tooLarge } from "./read.js";

/**
 * An entry of the stat cache. Its hash is valid while lstat gives the same size, times and inode.
 */
export type StatEntry = readonly [
  path: Path,
  size: number,
  mtime: number,
  ctime: number,
  inode: number,
  hash: string,
];

/** Two writes within one tick of the file system's clock get the same time. */
export const CLOCK_TICK_MS = 20;
const COARSE_CLOCK_TICK_MS = 2000;

/**
 * Files that were read to hash them stay in memory up to this total, since most are needed again at
 * once.
 */
const HELD_BYTES = 10 * MIB;

/** Takes snapshots of paths. It reads a file only if the stat cache has no valid entry for it. */
export class Inspector {
  /** The stat cache's entries that this run has made, for the ledger to store. */
  readonly newStatEntries = new Map<Path, StatEntry>();
  readonly #realDirectories = new Map<Path, Path>();
  readonly #absentDirectories = new Set<Path>();
  readonly #held = new Map<Path, { readonly hash: string; readonly bytes: Buffer }>();
  #owner: Owner = { uid: 0, gid: 0 };
  #room = HELD_BYTES;

  constructor(
    private readonly cached: (path: Path) => StatEntry | undefined,
    private readonly isInRepo: (real: Path) => boolean,
  ) {}

  snapshot(path: Path, stats: Stats | undefined = lstat(path)): Snapshot {
    if (!stats) return ABSENT;
    if (stats.isFile()) return this.#file(path, stats);
    if (stats.isSymbolicLink()) return symlinkSnapshot(linkText(path));
    if (stats.isDirectory()) return { kind: "directory", mode: stats.mode & 0o7777 };
    return { kind: "special" };
  }

  /**
   * Returns the bytes that were read for a snapshot, if they are still in memory, and frees them.
   */
  takeBytes({ data, hash }: FileSnapshot): Buffer | undefined {
    if (typeof data !== "string") return undefined;
    const held = this.#held.get(data);
    this.#held.delete(data);
    return held?.hash === hash ? held.bytes : undefined;
  }

  /** At least the first `length` bytes of a file that was just inspected. */
  firstBytes({ data }: FileSnapshot, length: number): Buffer {
    if (typeof data !== "string") return Buffer.alloc(0);
    return this.#held.get(data)?.bytes ?? readStart(data, length);
  }

  /** Caches the hash of a file. The caller must know that any later write changes these stats. */
  cacheHash(path: Path, stats: Stats, hash: string): void {
    this.newStatEntries.set(path, [
      path,
      stats.size,
      stats.mtimeMs,
      stats.ctimeMs,
      stats.ino,
      hash,
    ]);
  }

  /** Where a path really is, with its parents resolved once for all their children. */
  locate(path: Path): Path {
    const parent = parentOf(path);
    if (parent === undefined) return path;
    let real = this.#realDirectories.get(parent);
    if (real === undefined) {
      const kind = kindBelowHome(parent);
      if (kind === "absent") this.#absentDirectories.add(parent);
      real = kind !== "unsure" ? this.locate(parent) : realPath(parent);
      this.#realDirectories.set(parent, real);
    }
    return real === parent ? path : joinPath(real, nameOf(path));
  }

  /** As lstat, but it does not ask for a file whose directory `locate` has found absent. */
  lstat(path: Path): Stats | undefined {
    const absent = this.#absentDirectories;
    return absent.size > 0 && absent.has(parentOf(path) ?? path) ? undefined : lstat(path);
  }

  /** The place that a symlink at `path` with this text names, whether or not it exists. */
  destination(path: Path, text: string): Path {
    const absolute = resolve(dirname(physical(this.locate(path))), text);
    return this.locate(tilde(absolute));
  }

  /** The text for a symlink at `path` that leads to `source`. */
  linkText(path: Path, source: Path, asRelative: boolean): string {
    if (!asRelative) return expand(source);
    return relative(dirname(physical(this.#placeToBe(path))), physical(this.locate(source)));
  }

  /**
   * Where a target will be once it is written. A link above it that leads into a repo becomes a
   * directory.
   */
  #placeToBe(path: Path): Path {
    const real = this.locate(path);
    const parent = parentOf(path);
    if (real === path || parent === undefined || !this.isInRepo(real)) return real;
    return joinPath(this.#placeToBe(parent), nameOf(path));
  }

  /** To be called once directories or links may have changed. */
  forgetLocations(): void {
    this.#realDirectories.clear();
    this.#absentDirectories.clear();
  }

  #file(path: Path, stats: Stats): FileSnapshot {
    const entry =
      (this.newStatEntries.size > 0 && this.newStatEntries.get(path)) || this.cached(path);
    return {
      kind: "file",
      hash: entry && matches(entry, stats) ? entry[5] : this.#hash(path, stats),
      size: stats.size,
      mode: stats.mode & 0o7777,
      data: path,
      owner: IS_ROOT ? this.#ownerIn(stats) : undefined,
    };
  }

  /** Nearly all files have the same owner, so their snapshots share one object. */
  #ownerIn({ uid, gid }: Stats): Owner {
    if (this.#owner.uid !== uid || this.#owner.gid !== gid) this.#owner = { uid, gid };
    return this.#owner;
  }

  #hash(path: Path, stats: Stats): string {
    if (stats.size > MAX_FILE_SIZE) throw tooLarge(path);
    const settled = isOlderThanClockTick(stats, Date.now());
    const bytes = readSized(path, stats.size);
    const hash = hashBytes(bytes);
    if (bytes.length <= this.#room) {
      this.#room -= bytes.length;
      this.#held.set(path, { hash, bytes });
    }
    if (settled) this.cacheHash(path, stats, hash);
    return hash;
  }
}

/** Whether any write after `now` is sure to change these stats. */
export function isOlderThanClockTick(stats: Stats, now: number): boolean {
  const tick = hasCoarseClock(stats) ? COARSE_CLOCK_TICK_MS : CLOCK_TICK_MS;
  return Math.max(stats.mtimeMs, stats.ctimeMs) < now - tick;
}

export function hasCoarseClock(stats: Stats): boolean {
  return stats.ctimeMs % 1000 === 0;
}

/** Large inode numbers lose digits in a double, so the change time has to agree too. */
export function isSameFile(a: Stats, b: Stats): boolean {
  return a.ino === b.ino && a.dev === b.dev && a.ctimeMs === b.ctimeMs;
}

/**
 * Below home, one lstat tells a link from a directory. Elsewhere a path may be home under another
 * name.
 */
function kindBelowHome(path: Path): "plain" | "absent" | "unsure" {
  if (path[0] !== "~" || path === "~") return "unsure";
  try {
    const stats = lstat(path);
    if (!stats) return "absent";
    return stats.isSymbolicLink() ? "unsure" : "plain";
  } catch {
    return "unsure";
  }
}

function matches(entry: StatEntry, stats: Stats): boolean {
  return (
    entry[1] === stats.size &&
    entry[2] === stats.mtimeMs &&
    entry[3] === stats.ctimeMs &&
    entry[4] === stats.ino
  );
}

function linkText(path: Path): string {
  const text = readlinkSync(expand(path));
  if (text.includes("\uFFFD") && !readlinkSync(expand(path), "buffer").equals(Buffer.from(text))) {
    throw new DotError("not-utf8", `${path} links to a name that is not UTF-8`, "rename that file");
  }
  return text;
}
