import { stat } from "../../disk/read.js";
import type { Reading } from "../../layouts/layout.js";
import { readBasesAt, readDirectories } from "../../ledger/entries.js";
import type { Db } from "../../ledger/open.js";
import { formatMode, usualMode } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";

/**
 * An untrusted repo may narrow permissions. It may not let others write, set a special bit, or give
 * group and others more than the file has had here.
 */
export function withoutWidening(db: Db, repo: Repo, reading: Reading): Reading {
  const exact = reading.entries.filter(({ mode }) => mode !== undefined);
  if (exact.length === 0 && reading.directoryModes.size === 0) return reading;
  const bases = readBasesAt(
    db,
    exact.map(({ target }) => target),
  );
  const directories = readDirectories(db);
  const held: string[] = [];
  const allowed = (path: Path, mode: number, agreed: number | null | undefined): number => {
    const present = modeAt(path);
    const had = present === undefined && agreed == null ? 0o777 : (present ?? 0) | (agreed ?? 0);
    // Whoever may read a file may be let run it.
    const runs = reading.directoryModes.has(path) ? 0 : (had & 0o044) >> 2;
    const limit = (had | runs | 0o700) & (usualMode(true) | (present ?? 0));
    if ((mode & ~limit) !== 0) held.push(`the mode ${formatMode(mode)} of ${path}`);
    return mode & limit;
  };

  const entries = reading.entries.map((entry) => {
    const { target, mode } = entry;
    return mode === undefined
      ? entry
      : { ...entry, mode: allowed(target, mode, bases.get(target)?.mode) };
  });
  const directoryModes = new Map(
    [...reading.directoryModes].map(([path, mode]) => [
      path,
      allowed(path, mode, directories.get(path)?.mode),
    ]),
  );
  const warnings = [...reading.warnings];
  if (held.length > 0) {
    const more = held.length > 1 ? `, and ${held.length - 1} more,` : "";
    warnings.push(
      `${held[0]}${more} would widen permissions, and is held back until \`dot repo trust ${shellWord(repo.name)}\``,
    );
  }
  return {
    ...reading,
    entries,
    directoryModes,
    warnings,
    needsTrust: () => [...(reading.needsTrust?.() ?? []), ...held],
  };
}

function modeAt(path: Path): number | undefined {
  try {
    const stats = stat(path);
    return stats && stats.mode & 0o7777;
  } catch {
    // The survey reports why it cannot be reached.
    return 0;
  }
}
