import { isWithin, joinPath, type Path, parentOf, rebase } from "../model/paths.js";
import { shellPath, shellWord } from "../model/shell-word.js";
import { places } from "../system/places.js";
import { lstat, realPath } from "../system/read.js";
import type { RepoContents } from "./layout.js";

interface OwnFile {
  readonly path: Path;
  /** Where a `.gitignore` for it belongs. */
  readonly directory: Path;
}

/**
 * Leaves out dot's own files where they lie in the repo, because `~/.local` or `~/.config` is a
 * link into it. The ledger and the age identity hold secrets, and must never be committed.
 */
export function excludeOwnFiles(contents: RepoContents, repo: Path): RepoContents {
  const ownFiles = findOwnFiles(repo);
  if (ownFiles.length === 0) return contents;
  const isSource = (path: Path | null): boolean =>
    path === null || !ownFiles.some((own) => isWithin(path, own.path));
  return {
    ...contents,
    entries: contents.entries.filter(({ source }) => isSource(source)),
    warnings: [...contents.warnings, ...ownFiles.flatMap(warningFor)],
    sources: () => contents.sources().filter(isSource),
  };
}

function findOwnFiles(repo: Path): OwnFile[] {
  const real = realPath(repo);
  return [places().state, places().identity].flatMap((place) => {
    const found = realPath(place);
    if (!isWithin(found, real) || !lstat(found)) return [];
    const path = rebase(found, real, repo);
    return { path, directory: place === places().state ? path : (parentOf(path) ?? path) };
  });
}

/** `sync` never commits such a file, but the user's own `git add` would. */
function warningFor({ path, directory }: OwnFile): string[] {
  const ignoreFile = joinPath(directory, ".gitignore");
  if (lstat(ignoreFile)) return [];
  const command = `echo ${shellWord(path.slice(directory.length) || "*")} > ${shellPath(ignoreFile)}`;
  return [`${path} is dot's own and private; keep git from adding it: \`${command}\``];
}
