import { readdirSync } from "node:fs";
import { home, tilde, toPath } from "../../disk/home.js";
import { lstat, realLocation, realPath } from "../../disk/read.js";
import { storedName } from "../../disk/spelling.js";
import { pathsWithHistory } from "../../ledger/versions.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf, rebase } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import type { Session } from "./session.js";
import type { Wanted } from "./wanted.js";

/** A path as typed, taken from the directory that the shell shows, links and all. */
export function typedPath(typed: string): Path {
  if (typed === "") throw new DotError("usage", "a path is empty", "name a file or directory");
  if (typed.startsWith("/") || isWithin(typed, "~")) return toPath(typed);
  const shown = process.env.PWD;
  const isCurrent = shown?.startsWith("/") && realPath(tilde(shown)) === tilde(process.cwd());
  return toPath(typed, shown && isCurrent && !typed.startsWith("..") ? tilde(shown) : undefined);
}

/**
 * The name under which dot knows a typed path. One file has many spellings: through a linked
 * parent or around it, in either Unicode form, and on some disks in any case.
 */
export function resolveTarget(session: Session, wanted: Wanted, typed: string): Path {
  const isKnown = (path: Path): boolean =>
    wanted.entries.has(path) ||
    wanted.directories.has(path) ||
    pathsWithHistory(session.db, path).length > 0;
  const path = wantedSpelling(wanted, typedPath(typed), isKnown);
  const forms = [...new Set([path, path.normalize("NFC"), path.normalize("NFD")])];
  const spelled =
    forms.find((form) => isKnown(form) && lstat(form)) ?? forms.find((form) => lstat(form));
  const known = spelled === undefined ? forms.find(isKnown) : undefined;
  if (known !== undefined || (spelled !== undefined && isKnown(spelled)))
    return known ?? spelled ?? path;

  const real = realLocation(spelled ?? path);
  if (wanted.own.repoAt(real)) return spelled ?? path;
  if (isKnown(real)) return real;
  for (const link of linkedDirectories(wanted, !isWithin(path, "~"))) {
    const end = realPath(link);
    if (isWithin(real, end)) return rebase(real, end, link);
  }
  return spelled ?? path;
}

/** Each name as a repo spells it, or else as the disk does. */
function wantedSpelling(wanted: Wanted, path: Path, isKnown: (path: Path) => boolean): Path {
  const parent = parentOf(path);
  if (parent === undefined || wanted.entries.has(path) || wanted.directories.has(path)) return path;
  const other = wanted.otherSpellingOf(path);
  if (other !== undefined || isKnown(path)) return other ?? path;
  return joinPath(
    wantedSpelling(wanted, parent, () => false),
    storedName(path),
  );
}

/** The symlinks through which targets are reached; for a path outside home, home's own too. */
function linkedDirectories(wanted: Wanted, withHomes: boolean): Path[] {
  const inHome = withHomes ? readdirSync(home).map((name) => joinPath("~", name)) : [];
  const isDotted = (path: Path): boolean => path.startsWith("~/.");
  return [...wanted.directories, ...inHome.filter(isDotted)].filter((path) => {
    try {
      return path !== "~" && lstat(path)?.isSymbolicLink();
    } catch {
      return false;
    }
  });
}

export function notManaged(path: Path): DotError {
  return new DotError(
    "not-managed",
    `${path} is not managed by dot`,
    lstat(path)
      ? `\`dot track ${shellPath(path)}\` starts managing it`
      : "`dot list` shows what is",
  );
}
