import type { Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { shellPath, shellWord } from "../model/shell-word.js";
import { perRun } from "../system/process-context.js";
import { realPath } from "../system/read.js";

const known = perRun(() => ({ repos: (): readonly Repo[] => [] }));

/** Tells `typedGit` where to find this host's repos. */
export function noteRepos(repos: () => readonly Repo[]): void {
  known().repos = repos;
}

/** What a user types to run git in a directory, for a hint. */
export function typedGit(directory: Path): string {
  const repos = known().repos();
  const repo = repos.find(({ path }) => realPath(path) === realPath(directory));
  if (!repo) return `git -C ${shellPath(directory)}`;
  return repos.length === 1 ? "dot git" : `dot git --repo ${shellWord(repo.name)}`;
}
