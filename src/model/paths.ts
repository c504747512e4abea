/**
 * A path as dot stores and shows it: `~/…` under home, else absolute, and never with a trailing
 * slash. All data holds this form; it is expanded only for a call to the system.
 */
export type Path = string;

export function joinPath(directory: Path, relative: string): Path {
  if (relative === "") return directory;
  return directory === "/" ? `/${relative}` : `${directory}/${relative}`;
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin(path: Path, directory: Path): boolean {
  if (directory === "/") return true;
  if (!path.startsWith(directory)) return false;
  return path.length === directory.length || path[directory.length] === "/";
}

/** The part of `path` below `directory`, which must hold it. */
export function relativePath(path: Path, directory: Path): string {
  return path.slice(directory === "/" ? 1 : directory.length + 1);
}

/** Where `path` would be if the directory `from` were renamed to `to`. */
export function rebase(path: Path, from: Path, to: Path): Path {
  return joinPath(to, relativePath(path, from));
}

/** Home and the root have no parent. */
export function parentOf(path: Path): Path | undefined {
  const slash = path.lastIndexOf("/");
  if (slash < 0 || path === "/") return undefined;
  return slash === 0 ? "/" : path.slice(0, slash);
}

export function nameOf(path: Path): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Nearest first, ending with home or the root. */
export function ancestorsOf(path: Path): Path[] {
  const parent = parentOf(path);
  return parent === undefined ? [] : [parent, ...ancestorsOf(parent)];
}

/** By code unit, so that the order is the same in every locale. */
export function comparePaths(a: Path, b: Path): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Equal for all spellings of a name that differ only in case or in Unicode normalisation. */
export function folded(path: Path): string {
  return /[^ -~]/.test(path)
    ? path.toUpperCase().toLowerCase().normalize("NFC")
    : path.toLowerCase();
}
