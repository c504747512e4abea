import type { Path } from "../model/paths.js";
import { shellPath, shellWord } from "../model/shell-word.js";
import { realPath } from "../system/read.js";
import { bareRepoOf, knownRepos } from "./known-repos.js";

/** What a user types to run git in a directory, for a hint. */
export function typedGit(directory: Path): string {
  const repos = knownRepos();
  const repo =
    bareRepoOf(directory) ?? repos.find(({ path }) => realPath(path) === realPath(directory));
  if (!repo) return `git -C ${shellPath(directory)}`;
  return repos.length === 1 ? "dot git" : `dot git --repo ${shellWord(repo.name)}`;
}
