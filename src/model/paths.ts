declare const FORM: unique symbol;

/**
 * A path as dot stores and shows it: `~/…` under home, else absolute, and never with a trailing
 * slash. All data holds this form. A literal is one as it stands; `toPath` converts any other text.
 */
export type Path = (string & { readonly [FORM]: "stored" }) | "~" | `~/${string}` | `/${string}`;

/** A path as the system and other programs need it. `expand` converts a `Path`. */
export type AbsolutePath = string & { readonly [FORM]: "absolute" };

/** A name below some directory, such as git's name for a file. Any plain string is one; a `Path` is not. */
export type RelativePath = string & { readonly [FORM]?: "relative" };

export type AnyPath = Path | AbsolutePath;

/** The functions below work on each of the three forms, and do not let two be mixed. */
type FormOf<P> = P extends Path ? Path : P extends AbsolutePath ? AbsolutePath : RelativePath;

/** For text that is known to have the stored form already, such as a column of the ledger. */
export function asPath(stored: string): Path {
  return stored as Path;
}

export function joinPath<P extends string>(directory: P, relative: RelativePath): FormOf<P> {
  if (relative === "") return directory as string as FormOf<P>;
  return (directory === "/" ? `/${relative}` : `${directory}/${relative}`) as FormOf<P>;
}

/** The path of a sibling whose name is longer by `suffix`. */
export function withSuffix<P extends string>(path: P, suffix: string): FormOf<P> {
  return (path + suffix) as FormOf<P>;
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin<P extends string>(path: P, directory: FormOf<P> | "/"): boolean {
  if (directory === "/") return true;
  if (!path.startsWith(directory)) return false;
  return path.length === directory.length || path[directory.length] === "/";
}

/** The part of `path` below `directory`, which must hold it. */
export function relativePath<P extends string>(path: P, directory: FormOf<P> | "/"): RelativePath {
  return path.slice(directory === "/" ? 1 : directory.length + 1);
}

/** The new name of `path` after the directory `from` is renamed to `to`. */
export function rebase<P extends string, To extends string>(
  path: P,
  from: FormOf<P> | "/",
  to: To,
): FormOf<To> {
  return joinPath(to, relativePath(path, from));
}

/** Home and the root have no parent. */
export function parentOf<P extends string>(path: P): FormOf<P> | undefined {
  const slash = path.lastIndexOf("/");
  if (slash < 0 || path === "/") return undefined;
  return (slash === 0 ? "/" : path.slice(0, slash)) as FormOf<P>;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Nearest first, ending with home or the root. */
export function ancestorsOf<P extends string>(path: P): FormOf<P>[] {
  const parent = parentOf(path);
  return parent === undefined ? [] : [parent, ...(ancestorsOf(parent) as string[] as FormOf<P>[])];
}

/** Compares by code unit, so that the order is the same in every locale. */
export function comparePaths(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The same text for all spellings of a name that differ only in case or in Unicode normalisation. */
export function foldName(path: string): string {
  return /[^ -~]/.test(path)
    ? path.toUpperCase().toLowerCase().normalize("NFC")
    : path.toLowerCase();
}
