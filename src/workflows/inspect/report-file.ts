import { fileOf } from "../../disk/hash.js";
import { expand, umask } from "../../disk/home.js";
import { isDirectory, lstat, realLocation, realPath } from "../../disk/read.js";
import { createFile } from "../../disk/write.js";
import { readBases } from "../../ledger/entries.js";
import { DotError } from "../../model/errors.js";
import { nameOf, type Path, parentOf } from "../../model/paths.js";
import { isContent, modeOf } from "../../model/snapshot.js";
import { operate } from "../operate/operate.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import type { Wanted } from "../session/wanted.js";

export interface ReportFile {
  readonly path: Path;
  /** The operation that replaced an earlier file; null if there was none. */
  readonly operation: number | null;
}

/** Writes a report. Replacing a file is an operation, so that `undo` brings the old one back. */
export async function writeReport(
  session: Session,
  wanted: Wanted,
  typed: string,
  bytes: Buffer,
): Promise<ReportFile> {
  const path = typedPath(typed);
  const real = realPath(path);
  const objection =
    objectionTo(session, wanted, path, real) ??
    (typed.endsWith("/") ? "names a directory" : undefined);
  if (objection) throw refusal(path, objection);

  const before = session.inspector.look(real);
  const mode = modeOf(before) ?? 0o666 & ~umask;
  if (!isContent(before)) {
    if (!session.dryRun) createFile(expand(real), bytes, { mode, durable: false });
    return { path, operation: null };
  }
  const effects = [{ path: real, before, after: fileOf(bytes, mode) }];
  const changes = [{ path, action: "overwrite", effects, records: [] }];
  const { operation } = await operate(session, { changes, skipped: [], atomic: true });
  return { path, operation };
}

function objectionTo(session: Session, wanted: Wanted, path: Path, real: Path): string | undefined {
  const own = wanted.own.describe(real);
  const stats = lstat(real);
  if (isManaged(session, wanted, path, real)) return "is a managed file";
  if (own) return `is ${own}`;
  if (stats?.isDirectory()) return "is a directory";
  if (stats && !stats.isFile()) return "is not a regular file";
  return isDirectory(parentOf(real) ?? real) ? undefined : "is in a directory that does not exist";
}

/** Under any spelling: through a link, around one, or in another case where the disk ignores it. */
function isManaged({ db }: Session, wanted: Wanted, path: Path, real: Path): boolean {
  const places = [realLocation(path), real];
  const names = places.map((place) => nameOf(place).toLowerCase());
  return [...wanted.entries.keys(), ...readBases(db).keys()]
    .filter((target) => names.includes(nameOf(target).toLowerCase()))
    .some((target) => places.includes(realLocation(target)) || realPath(target) === real);
}

function refusal(path: Path, objection: string): DotError {
  return new DotError(
    "bad-output",
    `the report cannot go to ${path}, which ${objection}`,
    "give --output another file, or leave it out to print the report",
  );
}
