import { DotError } from "../../model/errors.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { exists, isDirectory, listNames } from "../../system/read.js";
import { escapeFnmatch, fnmatch } from "../../text/fnmatch.js";

const WILDCARD = /[*?[]/;

/** One word of a list such as EXCLUDES. */
export class Pattern {
  readonly #regex: RegExp;
  readonly #expands = new Map<Path, boolean>();

  constructor(readonly word: string) {
    this.#regex = toRegex(word);
  }

  /**
   * Whether it matches a name or a path, while rcm lists the directory `cwd`. rcm's shell first
   * replaces a pattern by the names that it matches there, and no longer path equals one of those.
   */
  matches(subject: string, cwd: Path): boolean {
    if (!this.#regex.test(subject)) return false;
    const { word } = this;
    if (!subject.includes("/") || word.startsWith("./") || !WILDCARD.test(word)) return true;
    return !this.#regex.test(nameOf(subject)) && !this.#expandsIn(cwd);
  }

  #expandsIn(cwd: Path): boolean {
    const expands = this.#expands.get(cwd) ?? expandGlob(this.word, cwd).length > 0;
    this.#expands.set(cwd, expands);
    return expands;
  }
}

/** The paths below a directory that a shell gives for a pattern. */
export function expandGlob(pattern: string, directory: Path): Path[] {
  const childrenOf = (parent: Path, part: string): Path[] => {
    if (!WILDCARD.test(part)) return [joinPath(parent, part)].filter(exists);
    const regex = toRegex(part);
    return (isDirectory(parent) ? listNames(parent).sort() : [])
      .filter((name) => regex.test(name) && (part.startsWith(".") || !name.startsWith(".")))
      .map((name) => joinPath(parent, name));
  };
  return pattern
    .split("/")
    .reduce((found, part) => found.flatMap((parent) => childrenOf(parent, part)), [directory]);
}

function toRegex(word: string): RegExp {
  if (!word.includes("[:")) return fnmatch(word.replace(/\\(.)/g, (_, it) => escapeFnmatch(it)));
  throw new DotError(
    "bad-pattern",
    `the rcrc has the pattern "${word}", and rcm cuts a pattern at its colons`,
    "write the characters out, as in [a-z]",
  );
}
