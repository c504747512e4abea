import { lstat } from "../disk/read.js";
import { DotError, type Problem, problemOf } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import { type BranchOptions, levelBranch } from "./branch.js";
import { commitOnly } from "./commit.js";
import { type Git, keepBytes } from "./git.js";
import type { Checkout } from "./nesting.js";
import { commitOf } from "./objects.js";
import { pendingIn } from "./pending.js";
import {
  currentBranch,
  defaultBranch,
  fetch,
  isAncestor,
  mayPush,
  type Remote,
  remoteOf,
} from "./remote.js";
import { declaredSubmodules, isOnRemote, updateSubmodules } from "./submodules.js";
import { privately } from "./veil.js";

export interface ExchangeOptions extends BranchOptions {
  /** Only say what would be committed. */
  readonly dryRun: boolean;
  /** Whether a file that is gone from the repo was one of dot's. */
  wasManaged(path: Path): boolean;
  /** Of the files about to be committed, those that may be. */
  screen(paths: readonly Path[]): Promise<Path[]>;
  /** Filled as the work goes on. */
  readonly account: Account;
}

export interface Account {
  readonly committed: Path[];
  readonly ignored: Path[];
  readonly problems: Problem[];
  /** The remote of each checkout that was reached, by the checkout's top. */
  readonly reached: Map<Path, Remote>;
}

/** What a checkout is to the one around it. */
type Role = { readonly type: "own" } | { readonly type: "submodule"; readonly recorded: string };

const UNFINISHED = ["MERGE_HEAD", "CHERRY_PICK_HEAD", "rebase-merge", "rebase-apply"];

/** Whether git is halfway through a merge or rebase here, so that files may hold its markers. */
export function isUnfinished({ git, index, nested }: Checkout): boolean {
  if (index.unmerged || nested.some(isUnfinished)) return true;
  const head = git.ownFile("HEAD").slice(0, -"HEAD".length);
  return UNFINISHED.some((name) => lstat(head + name));
}

/**
 * Commits, pulls and pushes one checkout, the ones inside it first: a parent may only ever record
 * a commit that other hosts can fetch. A failure stops this checkout alone, and goes in the account.
 */
export async function exchange(
  checkout: Checkout,
  options: ExchangeOptions,
  role: Role = { type: "own" },
): Promise<void> {
  const { git, index } = checkout;
  const { account } = options;
  try {
    if (!options.dryRun && role.type === "own") keepBytes(git);
    const names = [...(await exchangeNested(checkout, options)), ...(await due(checkout, options))];
    if (options.dryRun) {
      account.committed.push(...names.map((name) => joinPath(git.directory, name)));
      return;
    }
    if (role.type === "submodule") {
      // Most submodules are other people's plugins, pinned on purpose: pulling would upgrade them.
      if (names.length === 0 && !hasOwnCommits(git, role.recorded)) return;
      keepBytes(git);
      attach(git);
    }
    const branch = currentBranch(git);
    if (branch && names.length > 0 && privately(() => commitOnly(git, names, options.host))) {
      for (const name of names) account.committed.push(joinPath(git.directory, name));
    }
    const remote = remoteOf(git, branch);
    if (remote) {
      privately(() => fetch(git, remote, role.type === "own"));
      account.reached.set(git.directory, remote);
    }
    if (!branch) throw detached(git);
    try {
      if (remote) levelBranch(git, remote, branch, options);
    } finally {
      account.problems.push(...updateSubmodules(git, index.gitlinks, options.veil));
    }
  } catch (error) {
    account.problems.push(problemOf(error));
  }
}

/** Returns the submodules whose new commit the parent should record. */
async function exchangeNested(parent: Checkout, options: ExchangeOptions): Promise<string[]> {
  const declared = parent.nested.length > 0 ? declaredSubmodules(parent.git) : new Set();
  const moved: string[] = [];
  for (const checkout of parent.nested) {
    const { git } = checkout;
    const name = relativePath(git.directory, parent.git.directory);
    const recorded = parent.index.gitlinks.get(name);
    const isSubmodule = recorded !== undefined && declared.has(name);
    await exchange(checkout, options, isSubmodule ? { type: "submodule", recorded } : undefined);
    const head = recorded && commitOf(git, "HEAD");
    if (!head || head === recorded || !isAncestor(git, recorded, head)) continue;
    if (isOnRemote(git, head) || !remoteOf(git, undefined)) moved.push(name);
  }
  return moved;
}

async function due({ git, index, managed }: Checkout, options: ExchangeOptions): Promise<string[]> {
  const pathOf = (name: string): Path => joinPath(git.directory, name);
  const { names, ignored } = pendingIn(git, index, managed, (name) =>
    options.wasManaged(pathOf(name)),
  );
  for (const name of ignored) options.account.ignored.push(pathOf(name));
  const allowed = await options.screen(names.map(pathOf));
  return allowed.map((path) => relativePath(path, git.directory));
}

function hasOwnCommits(git: Git, recorded: string): boolean {
  const head = commitOf(git, "HEAD");
  return head !== undefined && head !== recorded && !isOnRemote(git, head);
}

/** Git checks a submodule out on no branch. This puts it on one, and changes none of its files. */
function attach(git: Git): void {
  if (currentBranch(git)) return;
  const remote = remoteOf(git, undefined);
  if (remote && !mayPush(git, remote)) {
    throw new DotError(
      "push",
      `the submodule ${git.directory} has changes, but its remote takes no push from here`,
      `check the network and your access, or discard them: \`git -C ${git.directory} status\` lists them`,
    );
  }
  const branch = remote && defaultBranch(git, remote.name);
  const tip = branch && commitOf(git, `refs/heads/${branch}`);
  if (!branch || (tip && !isAncestor(git, tip, "HEAD") && !isOnRemote(git, tip))) {
    throw detached(git);
  }
  git.run(["update-ref", `refs/heads/${branch}`, "HEAD"]);
  git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
}

function detached(git: Git): DotError {
  return new DotError(
    "detached",
    `${git.directory} is on no branch (a detached HEAD), so nothing was committed, pulled or pushed`,
    `run \`git -C ${git.directory} switch <branch>\`, then \`dot sync\``,
  );
}
