import ignore from "ignore";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { tilde } from "../../system/home.js";
import { readConfig } from "../../text/encoding.js";
import { limitGlobs } from "../../text/pattern-limit.js";

export const SHARED_IGNORE = ".dotfiles.ignore";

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

/**
 * The patterns of every mirror's `.dotfiles.ignore`, in gitignore syntax; undefined if none has
 * that file. There, unlike in git, a pattern with a slash matches at any depth too.
 */
export function sharedPatterns(repos: readonly Repo[]): string[] | undefined {
  const files = repos
    .filter((repo) => repo.layout === "mirror")
    .flatMap((repo) => readConfig(joinPath(repo.path, SHARED_IGNORE)) ?? []);
  if (files.length === 0) return undefined;
  return files
    .flatMap(({ text }) => text.split(/[\r\n]+/))
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => (/^(?:~|\.|\$HOME|\$\{HOME\})?\//.test(line) ? line : `**/${line}`));
}
