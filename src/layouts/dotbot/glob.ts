import { joinPath, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { isDirectory, listNames, lstat, realPath, stat } from "../../system/read.js";
import { fnmatch } from "../../text/fnmatch.js";

export function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

/**
 * The paths that Python's `glob` gives, relative to `base` if the pattern is. `enters` is told of
 * each directory before that is listed.
 */
export function findMatches(
  pattern: string,
  base: Path,
  enters: (directory: Path) => void,
): string[] {
  const namesBelow = (written: string, part: string): string[] => {
    const directory = placeOf(written, base);
    if (!isDirectory(directory)) return [];
    enters(directory);
    const matches = nameMatcher(part);
    return listNames(directory)
      .filter(matches)
      .sort()
      .map((name) => joinWritten(written, name));
  };
  const descend = (written: string, trail: readonly Path[]): string[] => {
    const real = realPath(placeOf(written, base));
    if (trail.includes(real)) return [];
    return [written, ...namesBelow(written, "*").flatMap((it) => descend(it, [...trail, real]))];
  };
  let found = [pattern.startsWith("/") ? "/" : ""];
  for (const part of partsOf(pattern)) {
    found = found.flatMap((written) => {
      if (part === "**") return descend(written, []);
      return hasWildcard(part) ? namesBelow(written, part) : joinWritten(written, part);
    });
  }
  return [...new Set(found)].filter((written) => {
    const path = placeOf(written, base);
    if (pattern.endsWith("/")) return isDirectory(path);
    return pattern.includes("**") ? stat(path)?.isFile() : lstat(path);
  });
}

/** Whether `findMatches` would give this path, if it existed. */
export function wouldMatch(pattern: string, written: string, isDirectory: boolean): boolean {
  const fits = ([part, ...parts]: readonly string[], names: readonly string[]): boolean => {
    if (part === undefined) return names.length === 0;
    const [name, ...rest] = names;
    if (part === "**" && fits(parts, names)) return true;
    if (name === undefined || !nameMatcher(part)(name)) return false;
    return fits(part === "**" ? [part, ...parts] : parts, rest);
  };
  const isRightKind = pattern.endsWith("/")
    ? isDirectory
    : !(isDirectory && pattern.includes("**"));
  const isSameForm = pattern.startsWith("/") === written.startsWith("/");
  return isRightKind && isSameForm && fits(partsOf(pattern), partsOf(written));
}

/** A match's name below the link's key: what follows the last slash that it shares with the pattern. */
export function nameOfMatch(pattern: string, match: string): string {
  let shared = 0;
  while (shared < match.length && match[shared] === pattern[shared]) shared++;
  return match.slice(match.slice(0, shared).lastIndexOf("/") + 1);
}

/** The directories of a pattern before its first wildcard, with a final slash. */
export function fixedStart(pattern: string): string {
  return pattern.replace(/[^/]*[*?[].*/s, "");
}

/** Unlike `toPath`, this takes a leading `~` for a name. */
export function placeOf(written: string, base: Path): Path {
  return toPath(written.startsWith("~") ? `./${written}` : written, base);
}

function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

/** A hidden name is matched only by a pattern that starts with a dot. */
function nameMatcher(part: string): (name: string) => boolean {
  const pattern = fnmatch(part);
  return (name) => (part.startsWith(".") || !name.startsWith(".")) && pattern.test(name);
}

function joinWritten(directory: string, name: string): string {
  return directory === "" ? name : joinPath(directory, name);
}
