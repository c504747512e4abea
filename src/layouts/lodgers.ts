import { places } from "../disk/home.js";
import { lstat, realPath } from "../disk/read.js";
import { isWithin, joinPath, type Path, parentOf, rebase } from "../model/paths.js";
import { shellPath, shellWord } from "../model/shell-word.js";
import type { Reading } from "./layout.js";

interface Lodger {
  readonly path: Path;
  /** Where a `.gitignore` for it belongs. */
  readonly directory: Path;
}

/**
 * Leaves out dot's own files where they lie in the repo, because `~/.local` or `~/.config` is a
 * link into it. The ledger and the age identity hold secrets, and must never be committed.
 */
export function withoutLodgers(reading: Reading, repo: Path): Reading {
  const lodgers = lodgersIn(repo);
  if (lodgers.length === 0) return reading;
  const isSource = (path: Path | null): boolean =>
    path === null || !lodgers.some((lodger) => isWithin(path, lodger.path));
  return {
    ...reading,
    entries: reading.entries.filter(({ source }) => isSource(source)),
    warnings: [...reading.warnings, ...lodgers.flatMap(warningOf)],
    sources: () => reading.sources().filter(isSource),
  };
}

function lodgersIn(repo: Path): Lodger[] {
  const real = realPath(repo);
  return [places.state, places.identity].flatMap((place) => {
    const found = realPath(place);
    if (!isWithin(found, real) || !lstat(found)) return [];
    const path = rebase(found, real, repo);
    return { path, directory: place === places.state ? path : (parentOf(path) ?? path) };
  });
}

/** `sync` leaves it out, but the user's own `git add` would not. */
function warningOf({ path, directory }: Lodger): string[] {
  const ignoreFile = joinPath(directory, ".gitignore");
  if (lstat(ignoreFile)) return [];
  const cure = `echo ${shellWord(path.slice(directory.length) || "*")} > ${shellPath(ignoreFile)}`;
  return [`${path} is dot's own and private; keep git from adding it: \`${cure}\``];
}
