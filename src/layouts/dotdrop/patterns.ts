import type { Path } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { escapeFnmatch, fnmatch } from "../../text/fnmatch.js";

/** Whether a path, a target or a source, is ignored. */
export type Ignores = (path: Path, isDirectory?: boolean) => boolean;

/**
 * dotdrop's ignore patterns. They match an absolute path or one of its parents, and one that starts
 * with neither `/` nor `*` is relative to each of `roots`. Each `!pattern` cancels one match.
 */
export function ignorePatterns(patterns: readonly string[], roots: readonly Path[]): Ignores {
  if (patterns.length === 0) return () => false;
  const starts = roots.map((root) => `${escapeFnmatch(expand(root))}/`);
  const compile = (pattern: string): RegExp[] =>
    (/^[/*]/.test(pattern) ? [""] : starts).flatMap((start) => [
      fnmatch(start + pattern),
      fnmatch(`${start}${pattern}/*`),
    ]);
  const unique = [...new Set(patterns)];
  const ignored = unique.filter((pattern) => pattern[0] !== "!").map(compile);
  const kept = unique.filter((pattern) => pattern[0] === "!").map((not) => compile(not.slice(1)));
  return (path, isDirectory = false) => {
    // A directory is not ignored as long as a `!pattern` may match something in it.
    if (isDirectory && kept.length > 0) return false;
    const absolute = isDirectory ? `${expand(path)}/` : expand(path);
    const matches = (rules: readonly RegExp[][]): number =>
      rules.filter((forms) => forms.some((form) => form.test(absolute))).length;
    return matches(ignored) > matches(kept);
  };
}

/** The pattern for exactly this path, relative to a dotfile. */
export function literalPattern(relative: string): string {
  return escapeFnmatch(relative).replace(/^!/, "?");
}

/** The relative path for which `literalPattern` gives this pattern, if there is one. */
export function pathOf(pattern: string): string | undefined {
  const relative = pattern.replace(/\[([*?[])\]/g, "$1");
  return pattern[0] !== "/" && literalPattern(relative) === pattern ? relative : undefined;
}
