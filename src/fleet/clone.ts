import { expand } from "../disk/home.js";
import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { Git, gitAbove, keepBytes } from "./git.js";
import { commitOf } from "./objects.js";
import { currentBranch, defaultBranch, unreachable } from "./remote.js";
import { updateSubmodules } from "./submodules.js";
import type { Veil } from "./veil.js";

/** Clones with submodules; the remote may be empty. Returns what went wrong with a submodule. */
export function clone(url: string, path: Path, veil: Veil): Problem[] {
  const flags = ["--quiet", "--no-checkout", "--origin=origin"];
  const result = veil.cover(() =>
    gitAbove(path).attempt(["clone", ...flags, "--", url, expand(path)]),
  );
  if (!result.ok) throw unreachable(url, result, "run the command again");

  const git = new Git(path);
  keepBytes(git);
  const branch = commitOf(git, "HEAD") ? currentBranch(git) : defaultBranch(git, "origin");
  if (branch === undefined) return [];
  const checkout = ["checkout", "--quiet", "--no-recurse-submodules", "--track", "-B", branch];
  veil.cover(() => git.run([...checkout, `refs/remotes/origin/${branch}`, "--"]));
  return updateSubmodules(git, new Map(), veil);
}
