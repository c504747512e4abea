import { joinPath, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { exists, realPath } from "../../system/read.js";
import { GitConfig } from "./git-config.js";

export function isGitDirectory(path: Path): boolean {
  return ["HEAD", "objects", "refs"].every((name) => exists(joinPath(path, name)));
}

/** Whether a git directory is used with a work tree. One that only serves as a remote has no index. */
export function hasWorkTree(path: Path): boolean {
  if (!isGitDirectory(path)) return false;
  const config = GitConfig.of(path);
  if (config.get("core.worktree")) return true;
  // The `.git` of an ordinary checkout belongs to the directory above it.
  if (!config.flag("core.bare", false) && path.endsWith("/.git")) return path === "~/.git";
  return exists(joinPath(path, "index")) || config.get("status.showuntrackedfiles") === "no";
}

export function workTreeOf(path: Path): Path {
  const written = GitConfig.of(path).get("core.worktree");
  return written ? realPath(toPath(written, path)) : "~";
}
