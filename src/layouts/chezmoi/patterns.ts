import { posix } from "node:path";
import { DotError, toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { compileGlob } from "./glob.js";

/** One line of a `.chezmoiignore` or `.chezmoiremove`. */
export interface Pattern {
  /** Relative to the destination. */
  readonly glob: string;
  /** The line starts with `!`. */
  readonly isException: boolean;
  matches(relative: string): boolean;
}

/** `directory` is the target of the directory that holds the file, relative to the destination. */
export function parsePatterns(text: string, directory: string, file: Path): Pattern[] {
  return text.split("\n").flatMap((line, index) => {
    const written = withoutComment(line);
    if (written === "") return [];
    const isException = written.startsWith("!");
    const glob = posix.join(".", directory, written.slice(isException ? 1 : 0)).replace(/\/$/, "");
    try {
      return { glob, isException, matches: compileGlob(glob) };
    } catch (error) {
      const { code, message, hint } = toProblem(error);
      throw new DotError(code, `${file}, line ${index + 1} of its output: ${message}`, hint);
    }
  });
}

export function withoutComment(line: string): string {
  return line.replace(/(?:^|\s)#.*/s, "").trim();
}

/** An exception wins wherever it stands. With nothing but exceptions, all else matches. */
export function matchesPatterns(patterns: readonly Pattern[], relative: string): boolean {
  const matching = patterns.filter(({ matches }) => matches(relative));
  if (matching.length > 0) return !matching.some(({ isException }) => isException);
  return patterns.length > 0 && patterns.every(({ isException }) => isException);
}
