import { readdirSync } from "node:fs";
import { ancestorsOf, foldName, joinPath, nameOf, type Path, parentOf } from "../model/paths.js";
import { type Relocation, relocation } from "../model/plan.js";
import { expand } from "./home.js";
import { lstat } from "./read.js";

// A Mac's disk finds a file under any case and either Unicode form of its name, and lists it as it
// was created. Each function here asks the disk, and none depends on the OS.

/** A path with each name as its directory lists it, as far as it exists. */
export function storedSpelling(path: Path): Path {
  const parent = parentOf(path);
  if (parent === undefined) return path;
  return joinPath(storedSpelling(parent), storedName(path));
}

/** Whether two different spellings lead to one name in one directory. Two hard links do not. */
export function areOneFile(a: Path, b: Path): boolean {
  if (a === b || foldName(a) !== foldName(b) || !isThere(a) || !isThere(b)) return false;
  return storedSpelling(a) === storedSpelling(b);
}

/** The same for paths that need not exist yet. */
export function wouldBeOneFile(a: Path, b: Path): boolean {
  if (a === b || foldName(a) !== foldName(b)) return false;
  if (isThere(a) || isThere(b)) return areOneFile(a, b);
  const differInCase = a.normalize() !== b.normalize();
  return ignoresCase(parentOf(a) ?? a) || (!differInCase && process.platform === "darwin");
}

/**
 * Whether the disk ignores case. It tries an existing name in another case, in the directory or
 * else above it.
 */
export function ignoresCase(directory: Path): boolean {
  for (const above of [directory, ...ancestorsOf(directory)]) {
    const names = namesIn(above);
    const name = names.find((each) => /[a-z]/i.test(each));
    if (name === undefined) continue;
    const other = name.replace(/[a-z]/i, (it) => (it < "a" ? it.toLowerCase() : it.toUpperCase()));
    return !names.includes(other) && isThere(joinPath(above, other));
  }
  return false;
}

/** The renames that give a file the spelling `to`, in each name in which `from` differs from it. */
export function planRespelling(from: Path, to: Path): Relocation[] {
  const [above, newAbove] = [parentOf(from), parentOf(to)];
  if (above === undefined || newAbove === undefined) return [];
  const stored = nameOf(from) === nameOf(to) ? nameOf(to) : storedName(to);
  const own = stored === nameOf(to) ? [] : [relocation(joinPath(newAbove, stored), to)];
  return [...planRespelling(above, newAbove), ...own];
}

export function storedName(path: Path): string {
  const name = nameOf(path);
  const names = isThere(path) ? namesIn(parentOf(path) ?? path) : [];
  return names.includes(name)
    ? name
    : (names.find((it) => foldName(it) === foldName(name)) ?? name);
}

function namesIn(directory: Path): string[] {
  try {
    return readdirSync(expand(directory));
  } catch {
    return [];
  }
}

function isThere(path: Path): boolean {
  try {
    return lstat(path) !== undefined;
  } catch {
    return false;
  }
}
