import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path, rebase, relativePath } from "../../model/paths.js";
import { home, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { isDirectory, realPath } from "../../system/read.js";
import { rehome } from "../rehome.js";
import { expandWord } from "./assignments.js";
import { expandGlob } from "./patterns.js";
import type { Settings } from "./rcrc.js";

/** One of DOTFILES_DIRS. */
export interface DotfilesDirectory {
  /** Where the rcrc says that it is. */
  readonly named: Path;
  readonly path: Path;
}

/** The directories that DOTFILES_DIRS names. The first that has a file wins. */
export function namedDirectories({ DOTFILES_DIRS }: Settings): Path[] {
  return (DOTFILES_DIRS.length > 0 ? DOTFILES_DIRS : ["~/.dotfiles"]).flatMap((word) => {
    const path = toDirectory(word);
    if (!/[*?[]/.test(path)) return path;
    const root = path.startsWith("~") ? "~" : "/";
    return expandGlob(relativePath(path, root), root);
  });
}

/** rcm has the shell read each word a second time. A relative one is taken to start in home. */
export function toDirectory(word: string): Path {
  const written = expandWord(word, { ...env(), HOME: home() });
  if (written === undefined) {
    const message = `the rcrc names the directory ${word}, which only a shell can read`;
    throw new DotError("bad-config", message, "write the path out");
  }
  const path = toPath(written, "~");
  return realPath(isDirectory(path) ? path : rehome(written, "~"));
}

/**
 * The directories to read for a repo. If the rcrc does not name the repo, the repo has been cloned
 * to another place, and stands for a directory that is missing. If none is, it is read alone.
 */
export function directoriesFor(repo: Path, settings: Settings): DotfilesDirectory[] {
  const named = namedDirectories(settings);
  const root = named.some((path) => isWithin(path, repo)) ? repo : formerPlace(repo, named);
  if (root === undefined) return [{ named: repo, path: repo }];
  return named.map((it) => ({ named: it, path: isWithin(it, root) ? rebase(it, root, repo) : it }));
}

function formerPlace(repo: Path, named: readonly Path[]): Path | undefined {
  const missing = named.filter((path) => !isDirectory(path));
  const holdsFolder = (path: Path, root: Path): boolean =>
    root !== "~" && root !== "/" && isDirectory(rebase(path, root, repo));
  const [above] = missing.flatMap((path) =>
    ancestorsOf(path).filter((up) => holdsFolder(path, up)),
  );
  return above ?? missing.at(-1);
}
