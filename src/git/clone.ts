import type { Problem } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import { makeOwnDirectory, removeTree, renamePath } from "../system/files.js";
import { expand } from "../system/home.js";
import { type Checkout, disableEolConversion } from "./checkout.js";
import { Git } from "./git.js";
import { type MoveOptions, moveCheckout } from "./move-checkout.js";
import { resolveCommit } from "./objects.js";
import { currentBranch, defaultBranch, readRemote } from "./remote.js";
import { RemoteHistory } from "./rewrites.js";
import { updateSubmodules } from "./submodules.js";
import { quietFlags, unreachable } from "./transport.js";

/** The temporary name of a clone until it is complete. */
export const UNFINISHED_CLONE = ".dot-clone.tmp";

/**
 * Downloads a repo into an empty directory. `.git` appears there complete, and no file is checked
 * out.
 */
export async function downloadRepo(url: string, path: Path): Promise<void> {
  const temporary = joinPath(path, UNFINISHED_CLONE);
  const discard = (): void => removeTree(temporary);
  makeOwnDirectory(path);
  discard();
  try {
    const flags = [...quietFlags(), "--no-checkout", "--no-recurse-submodules", "--origin=origin"];
    const args = ["clone", ...flags, "--", url, expand(temporary)];
    const exit = await withPrivateUmask(() => new Git(path).asUser(args));
    if (!exit.ok) throw unreachable(url, exit);
    await chooseBranch(new Git(temporary));
    renamePath(joinPath(temporary, ".git"), joinPath(path, ".git"));
  } finally {
    discard();
  }
}

/** Writes the files of a checkout that has none. Returns what went wrong with a submodule. */
export async function fillCheckout(checkout: Checkout, options: MoveOptions): Promise<Problem[]> {
  const { git } = checkout;
  disableEolConversion(git);
  const to = resolveCommit(git, "HEAD");
  if (to === undefined) return [];
  await moveCheckout(checkout, { from: undefined, to }, options);
  return updateSubmodules(checkout, new Map(), options);
}

/** The remote's HEAD may name a branch that nobody pushed, and the remote may be empty. */
async function chooseBranch(git: Git): Promise<void> {
  const isChosen = resolveCommit(git, "HEAD") !== undefined;
  const branch = isChosen ? currentBranch(git) : await defaultBranch(git, "origin");
  if (branch === undefined) return;
  if (!isChosen) {
    git.run(["update-ref", `refs/heads/${branch}`, `refs/remotes/origin/${branch}`]);
    git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
    git.run(["config", `branch.${branch}.remote`, "origin"]);
    git.run(["config", `branch.${branch}.merge`, `refs/heads/${branch}`]);
  }
  const remote = readRemote(git, branch);
  if (remote) new RemoteHistory(git, remote, branch).catchUp();
}
