import ignore from "ignore";
import type { Path } from "../model/paths.js";
import { tilde } from "../system/home.js";
import { limitGlobs } from "../text/pattern-limit.js";

/** Tests a path that is relative to where the patterns were written. */
export type Matcher = (relative: string, isDirectory: boolean) => boolean;

const HOME = /^(!?)(?:~|\$HOME|\$\{HOME\})(?=\/)/;

/** Patterns in gitignore syntax for the files below `directory`. One may also be a whole path. */
export function compileMatcher(patterns: readonly string[], directory: Path): Matcher {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true });
  rules.add(patterns.map((pattern) => anchored(pattern, directory)));
  const ignores = limitGlobs(patterns, (path) => rules.ignores(path));
  return (relative, isDirectory) =>
    relative !== "" && ignores(isDirectory ? `${relative}/` : relative);
}

/** A leading # starts no comment here, because the YAML parser has removed the comments. */
function anchored(pattern: string, directory: Path): string {
  const [, not = "", written = ""] = /^(!?)(.*)$/s.exec(pattern.replace(HOME, "$1~")) ?? [];
  const path = written.startsWith("/") ? tilde(written) : written;
  if (directory !== "/" && path.startsWith(`${directory}/`))
    return not + path.slice(directory.length);
  return not + path.replace(/^[~.]\//, "/").replace(/^#/, "\\#");
}

/** The pattern for exactly this path, which is relative to where the pattern is written. */
export function literalPattern(relative: string): string {
  // A pattern is one line, so any character has to stand in for a line end.
  return `/${relative.replace(/[*?[]| $/g, "[$&]").replace(/[\\\r\n]/g, "?")}`;
}

export interface PatternParts {
  readonly isNegated: boolean;
  /** Whether it matches only at the top, and not at any depth. */
  readonly isAnchored: boolean;
  /** The pattern without its `!`, and without a slash at either end. */
  readonly glob: string;
}

export function parsePattern(pattern: string): PatternParts {
  const [, not, anyDepth, body = ""] = /^(!?)(\*\*\/)?(.*?)\/?$/s.exec(pattern) ?? [];
  return {
    isNegated: not === "!",
    isAnchored: !anyDepth && body.includes("/"),
    glob: body.replace(/^\//, ""),
  };
}

/** A pattern of a directory, as it has to be written in a directory above it. */
export function patternBelow(relative: string, pattern: string): string {
  if (relative === "") return pattern;
  const { isNegated, isAnchored, glob } = parsePattern(pattern);
  const below = `${isAnchored ? "" : "**/"}${glob}${pattern.endsWith("/") ? "/" : ""}`;
  return `${isNegated ? "!" : ""}${literalPattern(relative)}/${below}`;
}

/** A list of rules with one rule added at its end, or taken out. */
export function withRule(rules: readonly string[], rule: string, isPresent: boolean): string[] {
  if (!isPresent) return rules.filter((other) => other !== rule);
  return rules.includes(rule) ? [...rules] : [...rules, rule];
}
