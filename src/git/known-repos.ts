import { isWithin, type Path } from "../model/paths.js";
import { isBare, type Repo } from "../model/repo.js";
import { perRun } from "../system/process-context.js";

// Nothing in the work tree of a bare repo leads to its git directory. Only the list of repos does.

const known = perRun(() => ({ repos: (): readonly Repo[] => [] }));

/** Tells this folder where to find this host's repos. */
export function noteRepos(repos: () => readonly Repo[]): void {
  known().repos = repos;
}

export function knownRepos(): readonly Repo[] {
  return known().repos();
}

/** The bare repo whose work tree is this very directory. */
export function bareRepoOf(top: Path): Repo | undefined {
  return knownRepos().find((repo) => isBare(repo) && repo.target === top);
}

/** The repo that a source belongs to. A work tree may hold the directories of other repos. */
export function repoOfSource(source: Path, repos: readonly Repo[]): Repo | undefined {
  return (
    repos.find(({ path }) => isWithin(source, path)) ??
    repos.find((repo) => isBare(repo) && isWithin(source, repo.target))
  );
}
