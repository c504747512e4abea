import { DotError, type Problem, toProblem } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import { lstat } from "../system/read.js";
import { type Checkout, disableEolConversion, openCheckout } from "./checkout.js";
import { readRecords } from "./conflicts.js";
import { Git } from "./git.js";
import { bareRepoOf } from "./known-repos.js";
import { isCheckout } from "./locate.js";
import { quoteFailure } from "./messages.js";
import { isUnfilled, type MoveOptions, moveCheckout } from "./move-checkout.js";
import { isAncestor, resolveCommit } from "./objects.js";
import { readIndex } from "./pending.js";
import { isAtLastPin, notePin } from "./pins.js";
import { literal, splitRecords } from "./records.js";
import { currentBranch, defaultBranch, readRemote } from "./remote.js";
import { mayPush, quietFlags } from "./transport.js";
import { typedGit } from "./typed-command.js";

/**
 * The submodules that `.gitmodules` gives a URL for, each with its name there. git can fetch no
 * other.
 */
export function declaredSubmodules(git: Git): Map<string, string> {
  if (!lstat(joinPath(git.directory, ".gitmodules"))) return new Map();
  const { stdout } = git.attempt([
    "config",
    "-z",
    "--file=.gitmodules",
    "--get-regexp",
    "\\.path$",
  ]);
  return new Map(
    splitRecords(stdout).map((record) => {
      const [, name = "", path = ""] = /^submodule\.(.*?)\.path\n(.*)$/s.exec(record) ?? [];
      return [path, name];
    }),
  );
}

/**
 * Brings each submodule to the commit that its parent records, given what it recorded `before`.
 * One that has moved on by itself, to commits that only this host may have, stays where it is.
 */
export async function updateSubmodules(
  parent: Checkout,
  before: ReadonlyMap<string, string>,
  options: MoveOptions,
): Promise<Problem[]> {
  const declared = declaredSubmodules(parent.git);
  // The submodules of a bare repo lie in home, which an untrusted repo may not write unasked.
  if (declared.size === 0 || (bareRepoOf(parent.top) && !parent.trust.trusted)) return [];
  const conflicted = new Set(readRecords(parent.top, "due").map(({ name }) => name));
  const problems: Problem[] = [];
  const { gitlinks: pins, skipped } = readIndex(parent.git);
  for (const [path, recorded] of pins) {
    const name = declared.get(path);
    if (name === undefined || conflicted.has(path) || skipped.has(path)) continue;
    const top = joinPath(parent.top, path);
    try {
      const isDue = isBehind(top, recorded, before.get(path));
      if (isDue) await download(parent, name, path);
      else if (resolveCommit(new Git(top), "HEAD") === recorded) notePin(top, recorded);
      if (!isDue && !lstat(joinPath(top, ".gitmodules"))) continue;
      const submodule = openCheckout(top, parent.trust);
      const { gitlinks } = readIndex(submodule.git);
      if (isDue) {
        disableEolConversion(submodule.git);
        const from = isUnfilled(submodule.git) ? undefined : resolveCommit(submodule.git, "HEAD");
        await moveCheckout(submodule, { from, to: recorded, detach: true }, options);
        notePin(top, recorded);
      }
      problems.push(...(await updateSubmodules(submodule, gitlinks, options)));
    } catch (error) {
      const { message, hint } = toProblem(error);
      problems.push({
        code: "submodule",
        message: `could not update the submodule ${path}: ${message}`,
        hint,
      });
    }
  }
  return problems;
}

function isBehind(top: Path, recorded: string, earlier: string | undefined): boolean {
  if (!isCheckout(top)) return true;
  const git = new Git(top);
  const head = resolveCommit(git, "HEAD");
  if (head === undefined || isUnfilled(git)) return true;
  if (head === recorded) return false;
  if (head === earlier || isAtLastPin(top, head)) return true;
  return isOnRemote(git, head) && !isAncestor(git, recorded, head);
}

/**
 * Makes git clone or fetch the recorded commit. With `!true` as the update command, git writes no
 * file.
 */
async function download({ git, top }: Checkout, name: string, path: string): Promise<void> {
  const args = ["submodule", "update", ...quietFlags(), "--init", "--", literal(path)];
  const policy = { [`submodule.${name}.update`]: "!true" };
  const exit = await withPrivateUmask(() => git.asUser(args, { policy }));
  if (exit.ok) return;
  const hint = `fix that, then run \`dot sync\`; if its URL has changed, first run \`${typedGit(top)} submodule sync\``;
  throw new DotError("submodule", quoteFailure(exit), hint);
}

/** Whether the user has moved a submodule on from its pin, to a commit that other hosts can get. */
export function isReadyToRecord(git: Git, pinned: string): boolean {
  const head = movedHead(git, pinned);
  if (!head || !isAncestor(git, pinned, head)) return false;
  return isOnRemote(git, head) || !readRemote(git, undefined);
}

export function hasOwnCommits(git: Git, pinned: string): boolean {
  const head = movedHead(git, pinned);
  return head !== undefined && !isOnRemote(git, head);
}

function movedHead(git: Git, pinned: string): string | undefined {
  const head = resolveCommit(git, "HEAD");
  return head && head !== pinned && !isAtLastPin(git.directory, head) ? head : undefined;
}

/** Whether a remote has this commit, so that other hosts can get it. */
function isOnRemote(git: Git, commit: string): boolean {
  return git.tryRun(["rev-list", "--max-count=1", commit, "--not", "--remotes"]) === "";
}

/** git checks a submodule out on no branch. This puts it on one, and changes none of its files. */
export async function attachToBranch(git: Git): Promise<void> {
  if (currentBranch(git)) return;
  const remote = readRemote(git, undefined);
  if (remote && !(await mayPush(git, remote))) {
    throw new DotError(
      "push",
      `the submodule ${git.directory} has changes, but its remote takes no push from here`,
      `check the network and your access, or discard them: \`${typedGit(git.directory)} status\` lists them`,
    );
  }
  const branch = remote && (await defaultBranch(git, remote.name));
  const tip = branch && resolveCommit(git, `refs/heads/${branch}`);
  if (!branch || (tip && !isAncestor(git, tip, "HEAD") && !isOnRemote(git, tip))) {
    throw detachedHead(git.directory);
  }
  git.run(["update-ref", `refs/heads/${branch}`, "HEAD"]);
  git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
}

export function detachedHead(top: Path): DotError {
  return new DotError(
    "detached",
    `${top} is on no branch (a detached HEAD), so nothing was committed, pulled or pushed`,
    `run \`${typedGit(top)} switch <branch>\`, then \`dot sync\``,
  );
}
