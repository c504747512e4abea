import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { readBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError } from "../../model/errors.js";
import { nameOf, type Path, parentOf } from "../../model/paths.js";
import { replacement } from "../../model/plan.js";
import { isContent, modeOf } from "../../model/snapshot.js";
import { withoutUmask } from "../../system/default-modes.js";
import { writeNewFile } from "../../system/files.js";
import { fileSnapshot } from "../../system/hash.js";
import { isDirectory, lstat, realLocation, realPath } from "../../system/read.js";

export interface ReportFile {
  readonly path: Path;
  /** The operation that replaced an earlier file; null if there was none. */
  readonly operation: number | null;
}

/** Writes a report. Replacing a file is an operation, so that `undo` brings the old one back. */
export async function writeReport(
  context: Context,
  wanted: Wanted,
  typed: string,
  bytes: Buffer,
): Promise<ReportFile> {
  const path = resolveTypedPath(typed);
  const real = realPath(path);
  const objection =
    whyNotWritable(context.ledger, wanted, path, real) ??
    (typed.endsWith("/") ? "names a directory" : undefined);
  if (objection) throw refusal(path, objection);

  const before = context.inspector.snapshot(real);
  const mode = modeOf(before) ?? withoutUmask(0o666);
  if (!isContent(before)) {
    if (!context.dryRun) writeNewFile(real, bytes, mode);
    return { path, operation: null };
  }
  const effects = [replacement(real, before, fileSnapshot(bytes, mode))];
  const changes = [{ path, action: "overwrite", effects, records: [] }];
  const { operation } = await executePlan(context, { changes, skipped: [], atomic: true });
  return { path, operation };
}

function whyNotWritable(
  ledger: Ledger,
  wanted: Wanted,
  path: Path,
  real: Path,
): string | undefined {
  const own = wanted.own.describe(real);
  const stats = lstat(real);
  if (isManaged(ledger, wanted, path, real)) return "is a managed file";
  if (own) return `is ${own}`;
  if (stats?.isDirectory()) return "is a directory";
  if (stats && !stats.isFile()) return "is not a regular file";
  return isDirectory(parentOf(real) ?? real) ? undefined : "is in a directory that does not exist";
}

/**
 * Whether a path is managed under any spelling: through a link, or in another case where the disk
 * ignores case.
 */
function isManaged(ledger: Ledger, wanted: Wanted, path: Path, real: Path): boolean {
  const places = [realLocation(path), real];
  const names = places.map((place) => nameOf(place).toLowerCase());
  return [...wanted.entries.keys(), ...readBases(ledger).keys()]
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
