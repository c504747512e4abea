import { pathsWithHistory } from "../ledger/versions.js";
import { DotError } from "../model/errors.js";
import { asPath, isWithin, joinPath, type Path, parentOf, rebase } from "../model/paths.js";
import { shellPath } from "../model/shell-word.js";
import { tilde, toPath } from "../system/home.js";
import { storedName } from "../system/name-spelling.js";
import { env, processContext } from "../system/process-context.js";
import { listNames, lstat, realLocation, realPath } from "../system/read.js";
import type { Context } from "./context.js";
import type { Wanted } from "./wanted/wanted.js";

/**
 * Resolves a typed path against the directory that the shell shows, without resolving its links.
 */
export function resolveTypedPath(typed: string): Path {
  if (typed === "") throw new DotError("usage", "a path is empty", "name a file or directory");
  if (typed.startsWith("/") || isWithin(typed, "~")) return toPath(typed);
  const shown = env().PWD;
  const isCurrent =
    shown?.startsWith("/") && realPath(tilde(shown)) === tilde(processContext().cwd());
  return toPath(typed, shown && isCurrent && !typed.startsWith("..") ? tilde(shown) : undefined);
}

/**
 * The name under which dot knows a typed path. One file has many spellings: through a linked
 * parent or around it, in either Unicode form, and on some disks in any case.
 */
export function resolveTarget(context: Context, wanted: Wanted, typed: string): Path {
  const isKnown = (path: Path): boolean =>
    wanted.entries.has(path) ||
    wanted.directories.has(path) ||
    pathsWithHistory(context.ledger, path).length > 0;
  const path = wantedSpelling(wanted, resolveTypedPath(typed), isKnown);
  const forms = [...new Set([path, path.normalize("NFC"), path.normalize("NFD")])].map(asPath);
  const spelled =
    forms.find((form) => isKnown(form) && lstat(form)) ??
    forms.find((form) => lstat(form)) ??
    forms.find(isKnown) ??
    path;
  if (isKnown(spelled)) return spelled;

  const real = realLocation(spelled);
  if (wanted.own.repoAt(real)) return spelled;
  if (isKnown(real)) return real;
  for (const link of linkedDirectories(wanted, !isWithin(path, "~"))) {
    const end = realPath(link);
    if (isWithin(real, end)) return rebase(real, end, link);
  }
  return spelled;
}

/** Spells each name in the path as a repo does, or else as the disk does. */
function wantedSpelling(wanted: Wanted, path: Path, isKnown: (path: Path) => boolean): Path {
  const parent = parentOf(path);
  if (parent === undefined || wanted.entries.has(path) || wanted.directories.has(path)) return path;
  const other = wanted.findOtherSpelling(path);
  if (other !== undefined || isKnown(path)) return other ?? path;
  return joinPath(
    wantedSpelling(wanted, parent, () => false),
    storedName(path),
  );
}

/**
 * The symlinks through which targets are reached. With `withHomes`, also those directly in home.
 */
function linkedDirectories(wanted: Wanted, withHomes: boolean): Path[] {
  const inHome = withHomes ? listNames("~").map((name) => joinPath("~", name)) : [];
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
