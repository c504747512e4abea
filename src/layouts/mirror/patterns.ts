import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { readConfig } from "../../text/encoding.js";

export const SHARED_IGNORE = ".dotfiles.ignore";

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
