import { renameSync, rmSync } from "node:fs";
import { expand } from "../disk/home.js";
import { makeOwnDirectory } from "../disk/owner.js";
import type { Problem } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { type Checkout, keepBytes } from "./checkout.js";
import { Git } from "./git.js";
import { type MoveOptions, moveCheckout } from "./move-checkout.js";
import { commitOf } from "./objects.js";
import { currentBranch, defaultBranch, remoteOf } from "./remote.js";
import { RemoteHistory } from "./rewrites.js";
import { updateSubmodules } from "./submodules.js";
import { quietFlags, unreachable } from "./transport.js";
import { privately } from "./veil.js";

/** Where a clone lies until it is whole. */
export const UNFINISHED_CLONE = ".dot-clone.tmp";

/** Downloads a repo into an empty directory. `.git` appears there whole, and no file is written. */
export async function downloadRepo(url: string, path: Path): Promise<void> {
  const temporary = joinPath(path, UNFINISHED_CLONE);
  const discard = (): void => rmSync(expand(temporary), { recursive: true, force: true });
  makeOwnDirectory(expand(path));
  discard();
  try {
    const flags = [...quietFlags(), "--no-checkout", "--no-recurse-submodules", "--origin=origin"];
    const args = ["clone", ...flags, "--", url, expand(temporary)];
    const exit = await privately(() => new Git(path).asUser(args));
    if (!exit.ok) throw unreachable(url, exit);
    await chooseBranch(new Git(temporary));
    renameSync(expand(joinPath(temporary, ".git")), expand(joinPath(path, ".git")));
  } finally {
    discard();
  }
}

/** Writes the files of a checkout that has none. Returns what went wrong with a submodule. */
export async function fillCheckout(checkout: Checkout, options: MoveOptions): Promise<Problem[]> {
  const { git } = checkout;
  keepBytes(git);
  const to = commitOf(git, "HEAD");
  if (to === undefined) return [];
  await moveCheckout(checkout, { from: undefined, to }, options);
  return updateSubmodules(checkout, new Map(), options);
}

/** The remote's HEAD may name a branch that nobody pushed, and the remote may be empty. */
async function chooseBranch(git: Git): Promise<void> {
  const isChosen = commitOf(git, "HEAD") !== undefined;
  const branch = isChosen ? currentBranch(git) : await defaultBranch(git, "origin");
  if (branch === undefined) return;
  if (!isChosen) {
    git.run(["update-ref", `refs/heads/${branch}`, `refs/remotes/origin/${branch}`]);
    git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
    git.run(["config", `branch.${branch}.remote`, "origin"]);
    git.run(["config", `branch.${branch}.merge`, `refs/heads/${branch}`]);
  }
  const remote = remoteOf(git, branch);
  if (remote) new RemoteHistory(git, remote, branch).catchUp();
}
