import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { newDirectoryMode } from "../../system/default-modes.js";
import { makeOwnDirectory, removeTree, renamePath } from "../../system/files.js";
import { expand } from "../../system/home.js";
import { Git, type GitConfig } from "../git.js";
import { withoutCredentials } from "../messages.js";
import { listTree, resolveCommit } from "../objects.js";
import { currentBranch, readRemote } from "../remote.js";

/** The names of the files of a clone that has not checked them out. */
export function committedNames(clone: Path): string[] {
  const git = new Git(clone);
  return resolveCommit(git, "HEAD") ? [...listTree(git, "HEAD").keys()] : [];
}

/** The URL of a git directory that need not be a registered repo. */
export function urlOfGitDirectory(path: Path): string | undefined {
  const git = new Git(path);
  const url = readRemote(git, currentBranch(git))?.url;
  return url && withoutCredentials(url);
}

/** Turns a clone without files into the git directory `path`, which appears there complete. */
export function makeBare(clone: Path, path: Path, workTree: Path, more: GitConfig): void {
  const git = new Git(clone);
  const settings = {
    ...more,
    "status.showUntrackedFiles": "no",
    "dot.cloned": "true",
    "core.worktree": expand(workTree),
  };
  for (const setting of Object.entries(settings)) git.run(["config", ...setting]);
  makeOwnDirectory(parentOf(path) ?? path, newDirectoryMode());
  renamePath(joinPath(clone, ".git"), path);
  removeTree(clone);
}
