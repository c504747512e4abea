import ignore from "ignore";
import { readConfig } from "../../content/text.js";
import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";

export const SHARED_IGNORE = ".dotfiles.ignore";

/** Tests a path that is relative to where the patterns were written. */
export type Matcher = (relative: string, isDirectory: boolean) => boolean;

/** Patterns in gitignore syntax, where `~/x` is another way to write `/x`. */
export function matcherOf(patterns: readonly string[]): Matcher {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true });
  rules.add(patterns.map((pattern) => pattern.replace(/^(!?)~\//, "$1/")));
  return (relative, isDirectory) =>
    relative !== "" && rules.ignores(isDirectory ? `${relative}/` : relative);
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
    .map((line) => (/^~?\//.test(line) ? line : `**/${line}`));
}
