import { DotError } from "../model/errors.js";
import { asPath, type Path, withSuffix } from "../model/paths.js";
import type { Replacement } from "../model/plan.js";
import { shellPath } from "../model/shell-word.js";
import { type Snapshot, sameContent } from "../model/snapshot.js";
import { lstat, readStart, realPath, stat } from "./read.js";

// An SQLite database is more than its file: a `-wal` beside it may hold rows, and a `-journal` may
// hold what is needed to repair it. Neither works with any other version of the file.

const HEADER = "SQLite format 3\0";
const SMALLEST_PAGE = 512;
const COMPANION = /-(?:wal|shm|journal)$/;
/** How a log in use begins. A journal that is kept between transactions begins with zeros. */
const LOGS = { "-wal": "377f06", "-journal": "d9d505" } as const;

/** Refuses to change a database that a log beside it belongs to. */
export function requireNoPendingRows({ path, before, after }: Replacement): void {
  if (!sameContent(before, after) && [before, after].some(hasPages)) requireNoLog(path);
}

/** Refuses to read a database's file while a log beside it holds some of its rows. */
export function requireSelfContained(path: Path, content: Snapshot): void {
  if (hasPages(content)) requireNoLog(realPath(path));
}

/** Whether a file is the log or the index of the database beside it. */
export function isDatabaseCompanion(path: Path): boolean {
  return (
    COMPANION.test(path) && readHeader(asPath(path.replace(COMPANION, "")))?.toString() === HEADER
  );
}

function requireNoLog(path: Path): void {
  for (const [suffix, magic] of Object.entries(LOGS)) {
    if (
      !lstat(withSuffix(path, suffix)) ||
      !readHeader(withSuffix(path, suffix))?.toString("hex").startsWith(magic)
    )
      continue;
    throw new DotError(
      "database-in-use",
      `${path}: an SQLite database whose latest changes are in ${path}${suffix}`,
      `quit the program that uses it, or run \`sqlite3 ${shellPath(path)} 'pragma wal_checkpoint(truncate)'\`; then try again`,
    );
  }
}

function hasPages(snapshot: Snapshot): boolean {
  return snapshot.kind === "file" && snapshot.size > 0 && snapshot.size % SMALLEST_PAGE === 0;
}

function readHeader(path: Path): Buffer | undefined {
  try {
    return stat(path)?.isFile() ? readStart(path, HEADER.length) : undefined;
  } catch {
    return undefined;
  }
}
