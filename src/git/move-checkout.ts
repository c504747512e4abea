import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { makeOwnDirectory, renamePath } from "../system/files.js";
import { listNames } from "../system/read.js";
import { deferSignals } from "../system/signals.js";
import type { Checkout } from "./checkout.js";
import { recordConflicts } from "./conflicts.js";
import type { Git } from "./git.js";
import { checkoutBusy, Journal, withCheckoutLock } from "./journal.js";
import { snapshotLocalWork } from "./local-work.js";
import { dotFile, isCheckout } from "./locate.js";
import type { MergerFor } from "./merge-file.js";
import { mergeTrees, type TreeMerge } from "./merge-trees.js";
import { quoteFailure, TIMEOUT_HINT } from "./messages.js";
import { beginRespellings, finishRespellings, respelledBy } from "./name-spellings.js";
import {
  diffTrees,
  emptyTree,
  GITLINK,
  resolveCommit,
  ScratchIndex,
  setIndexItems,
  sideOf,
  type TreeDiff,
} from "./objects.js";
import { readIndex } from "./pending.js";
import type { PrivateCheckout } from "./private-checkout.js";
import type { Exit } from "./process.js";
import { joinRecords } from "./records.js";
import { holdsObject, lookAtName } from "./working-tree.js";

export interface Move {
  /** The commit that the files are at; undefined if there are no files yet. */
  readonly from: string | undefined;
  readonly to: string;
  /** How `to` was merged, if it was. */
  readonly merge?: TreeMerge | undefined;
  /** Leave the branch where it is, as for a submodule at a pinned commit. */
  readonly detach?: boolean | undefined;
  /** Runs once the files are in place and before HEAD moves. It throws to roll the move back. */
  readonly confirm?: (() => Promise<void>) | undefined;
}

export interface MoveOptions {
  readonly privateCheckout: PrivateCheckout;
  readonly mergerFor: MergerFor;
  /** Sees the changes before any is made, and throws to stop them. */
  checkIncoming(checkout: Checkout, move: Move, changes: TreeDiff): void;
  /** Whether a target is linked to this source. */
  isLinked(source: Path): boolean;
}

/**
 * The one way in which dot changes a checkout's files: journal, write, verify, and only then move
 * HEAD. Whatever fails on the way is rolled back. Uncommitted work is merged with what arrives, and
 * stays as it is where the two conflict.
 */
export function moveCheckout(checkout: Checkout, move: Move, options: MoveOptions): Promise<void> {
  return withCheckoutLock(checkout, async () => {
    const scratch = new ScratchIndex(checkout.git, move.from);
    const resumeSignals = deferSignals();
    try {
      await moveWithIndex(checkout, scratch.git, move, options);
    } finally {
      scratch.remove();
      resumeSignals();
    }
  });
}

export interface PlannedMove {
  /** What the working tree holds, and what it is to hold. */
  readonly trees: readonly [before: string, after: string];
  /** The difference between those two. */
  readonly changes: TreeDiff;
  /** The difference between the two commits. */
  readonly committed: TreeDiff;
  readonly uncommittedConflicts: TreeMerge["conflicts"];
}

/** Works out what a move does to the working tree, and changes nothing in it. `scratch` holds `move.from`. */
export async function planMove(
  checkout: Checkout,
  scratch: Git,
  { to, from = emptyTree(to), merge }: Move,
  mergerFor: MergerFor,
): Promise<PlannedMove> {
  const { git } = checkout;
  const committed = diffTrees(git, from, to);
  const goal = merge?.local ?? to;
  const arriving = merge?.conflicts.size ? diffTrees(git, from, goal) : committed;
  const present = snapshotLocalWork(checkout, scratch, from, new Map([...arriving, ...committed]));
  if (!present)
    return { trees: [from, goal], changes: arriving, committed, uncommittedConflicts: new Map() };
  const { local, conflicts } = await mergeTrees(
    checkout,
    { bases: [from], ours: present, theirs: goal },
    mergerFor,
  );
  const changes = diffTrees(git, present, local);
  return { trees: [present, local], changes, committed, uncommittedConflicts: conflicts };
}

async function moveWithIndex(
  checkout: Checkout,
  scratch: Git,
  move: Move,
  options: MoveOptions,
): Promise<void> {
  const { git, top } = checkout;
  const { to, merge } = move;
  const head = resolveCommit(git, "HEAD");
  if (move.from && head !== move.from) throw checkoutBusy(top);
  const { trees, changes, committed, uncommittedConflicts } = await planMove(
    checkout,
    scratch,
    move,
    options.mergerFor,
  );
  options.checkIncoming(checkout, move, changes);

  const step = {
    kind: "checkout",
    from: move.from ?? null,
    indexed: [...committed.keys()],
  } as const;
  const journal = Journal.begin(checkout, step, sideOf(changes, "after"));
  try {
    const write = ["read-tree", "-m", "-u", "-v", "--no-recurse-submodules", ...trees];
    setAsideRemovedSubmodules(top, changes);
    const respelled = respelledBy(top, changes);
    beginRespellings(respelled);
    const exit = await options.privateCheckout.run(() =>
      scratch.stream(write, { env: { GIT_LFS_FORCE_PROGRESS: "1" } }),
    );
    if (!exit.ok) throw failed(top, quoteFailure(exit), exit);
    finishRespellings(respelled);
    const sparse = checkout.settings.isOn("core.sparsecheckout")
      ? readIndex(scratch).skipped
      : new Set<string>();
    verify(checkout, changes, sparse, options);
    updateIndex(git, committed, sparse, to);
    await move.confirm?.();
    recordConflicts(top, merge?.conflicts ?? new Map(), ["open", "due"]);
    // dot may not manage a file that was never committed, so resolving its conflict commits
    // nothing.
    recordConflicts(top, uncommittedConflicts, ["open"]);
    const how = move.detach ? ["--no-deref"] : [];
    git.run(["update-ref", "-m", "dot: pull", ...how, "HEAD", to, ...(head ? [head] : [])]);
  } catch (error) {
    journal.rollBack();
    journal.close();
    throw error;
  }
  journal.close();
}

/** git reports some failures only as warnings, so the files themselves are checked. */
function verify(
  { top, filters, settings }: Checkout,
  changes: TreeDiff,
  sparse: ReadonlySet<string>,
  { isLinked }: MoveOptions,
): void {
  const due = [...sideOf(changes, "after")].filter(
    ([name, item]) => item?.mode !== GITLINK && !sparse.has(name),
  );
  const filtered = filters.among(due.map(([name]) => name));
  // Where case is ignored, a name may also stand for another file of the same commit.
  const ignoresCase =
    settings.isOn("core.ignorecase", "repo") || respelledBy(top, changes).length > 0;
  for (const [name, item] of due) {
    const stats = lookAtName(top, name);
    const isThere = stats !== undefined && !stats.isDirectory();
    const isRight = item
      ? isThere && (ignoresCase || filtered.has(name) || holdsObject(top, name, item))
      : !isThere || ignoresCase;
    if (!isRight) throw failed(top, `git could not ${item ? "write" : "remove"} ${name}`);
  }
  const linked = due.filter(([name]) => filtered.has(name) && isLinked(joinPath(top, name)));
  const [problem] = filters.storedForms(new Map(linked)).values();
  if (!problem) return;
  const message = `not pulled, as it would reach home through a link: ${problem.message}`;
  throw new DotError(problem.code, message, `${problem.hint}; then run \`dot sync\``);
}

function updateIndex(git: Git, committed: TreeDiff, sparse: ReadonlySet<string>, to: string): void {
  setIndexItems(git, sideOf(committed, "after"), to);
  const absent = [...committed.keys()].filter((name) => sparse.has(name));
  if (absent.length === 0) return;
  git.run(["update-index", "--skip-worktree", "-z", "--stdin"], { input: joinRecords(absent) });
}

/**
 * Moves removed submodules away. git would leave their files, and the next sync would commit them
 * as the user's.
 */
function setAsideRemovedSubmodules(top: Path, changes: TreeDiff): void {
  for (const [name, { before, after }] of changes) {
    const path = joinPath(top, name);
    if (before?.mode !== GITLINK || after?.mode === GITLINK || !isCheckout(path)) continue;
    const directory = dotFile(top, "removed-submodules");
    makeOwnDirectory(directory);
    renamePath(path, joinPath(directory, `${name.replaceAll("/", "-")}-${Date.now()}`));
  }
}

function failed(top: Path, cause: string, exit?: Exit): DotError {
  return new DotError(
    "pull",
    `could not update the files of ${top}, so they are as they were: ${cause}`,
    exit?.timedOut ? TIMEOUT_HINT : "fix that, then run the command again",
  );
}

/** Whether a checkout has neither files nor index entries, as after `git clone --no-checkout`. */
export function isUnfilled(git: Git): boolean {
  const isEmpty = listNames(git.directory).every((name) => name === ".git");
  return isEmpty && git.bytes(["ls-files", "-z"]).length === 0;
}
