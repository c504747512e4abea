import type { RepoContents } from "../../layouts/layout.js";
import { readBasesAt, readDirectories } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { formatMode, usualMode } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { withoutUmask } from "../../system/default-modes.js";
import { stat } from "../../system/read.js";

/**
 * An untrusted repo may narrow permissions. It may not let others write, or the group unless the
 * umask does, set a special bit, or give group and others more than the file has had here.
 */
export function withoutWidening(ledger: Ledger, repo: Repo, contents: RepoContents): RepoContents {
  const exact = contents.entries.filter(({ mode }) => mode !== undefined);
  if (exact.length === 0 && contents.directoryModes.size === 0) return contents;
  const bases = readBasesAt(
    ledger,
    exact.map(({ target }) => target),
  );
  const directories = readDirectories(ledger);
  const held: string[] = [];
  const anyone = usualMode(true) | (withoutUmask(0o777) & 0o070);
  const allowed = (path: Path, mode: number, agreed: number | null | undefined): number => {
    const present = modeAt(path);
    const had = present === undefined && agreed == null ? 0o777 : (present ?? 0) | (agreed ?? 0);
    // Anyone who may read a file may also be allowed to execute it.
    const runs = contents.directoryModes.has(path) ? 0 : (had & 0o044) >> 2;
    const limit = (had | runs | 0o700) & (anyone | (present ?? 0));
    if ((mode & ~limit) !== 0) held.push(`the mode ${formatMode(mode)} of ${path}`);
    return mode & limit;
  };

  const entries = contents.entries.map((entry) => {
    const { target, mode } = entry;
    return mode === undefined
      ? entry
      : { ...entry, mode: allowed(target, mode, bases.get(target)?.mode) };
  });
  const directoryModes = new Map(
    [...contents.directoryModes].map(([path, mode]) => [
      path,
      allowed(path, mode, directories.get(path)?.mode),
    ]),
  );
  const warnings = [...contents.warnings];
  if (held.length > 0) {
    const more = held.length > 1 ? `, and ${held.length - 1} more,` : "";
    warnings.push(
      `${held[0]}${more} would widen permissions, and is held back until \`dot repo trust ${shellWord(repo.name)}\``,
    );
  }
  return {
    ...contents,
    entries,
    directoryModes,
    warnings,
    needsTrust: () => [...(contents.needsTrust?.() ?? []), ...held],
  };
}

function modeAt(path: Path): number | undefined {
  try {
    const stats = stat(path);
    return stats && stats.mode & 0o7777;
  } catch {
    // The status reports why the file cannot be reached.
    return 0;
  }
}
