import { DotError } from "../model/errors.js";
import { shellWord } from "../model/shell-word.js";
import { moveHead } from "./bare/move-head.js";
import type { Checkout } from "./checkout.js";
import { commitTree } from "./commit.js";
import { bareRepoOf } from "./known-repos.js";
import { mergeTrees } from "./merge-trees.js";
import { quoteFailure } from "./messages.js";
import { type Move, type MoveOptions, moveCheckout } from "./move-checkout.js";
import { mergeBases, resolveCommit } from "./objects.js";
import { describeCommits, remoteRewritten } from "./rewrites.js";
import { typedGit } from "./typed-command.js";
import { resolveTip, type Upstream } from "./upstream.js";

export interface PullOptions extends MoveOptions {
  readonly host: string;
  /** Drop the commits that the remote has dropped, instead of stopping. */
  readonly followRewrite: boolean;
  warn(message: string): void;
}

export interface Pulled {
  readonly hasMoved: boolean;
  readonly pulled: number;
  /** How many commits the remote lacks now. */
  readonly ahead: number;
}

/**
 * Merges what was fetched. Afterwards HEAD descends from the remote's commit, and may be pushed.
 */
export async function pull(
  checkout: Checkout,
  upstream: Upstream,
  options: PullOptions,
): Promise<Pulled> {
  const { git } = checkout;
  const [head, tip] = [resolveCommit(git, "HEAD"), resolveTip(checkout, upstream)];
  const count = (from: string | undefined, without: string | undefined): number =>
    from && from !== without
      ? Number(git.run(["rev-list", "--count", from, ...(without ? [`^${without}`] : [])]))
      : 0;
  const [ahead, behind] = [count(head, tip), count(tip, head)];
  const dropped = head && ahead > 0 ? upstream.history.dropped(upstream.branch, head, tip) : [];
  if (dropped.length > 0 && !tip)
    throw upstream.history.hadBranch
      ? branchGone(checkout, upstream)
      : carriesDropped(checkout, dropped);
  if (dropped.length > 0 && !options.followRewrite) {
    throw remoteRewritten(git, upstream.remote, dropped);
  }
  if (!tip || (behind === 0 && dropped.length === 0)) {
    upstream.history.remember(tip);
    return { pulled: 0, ahead, hasMoved: false };
  }

  verifySignature(checkout, tip);
  let move: Move = { from: head, to: tip };
  if (head && ahead > dropped.length) {
    move = await (dropped.length > 0
      ? replayOwnWork(checkout, head, tip, dropped, options)
      : mergeWith(checkout, head, tip, options));
  }
  await (bareRepoOf(checkout.top) ? moveHead : moveCheckout)(checkout, move, options);
  upstream.history.remember(tip);
  if (dropped.length > 0)
    options.warn(
      `${checkout.top} has followed the remote, and dropped ${describeCommits(git, dropped)}`,
    );
  return { pulled: behind, ahead: count(move.to, tip), hasMoved: true };
}

async function mergeWith(
  checkout: Checkout,
  ours: string,
  theirs: string,
  { host, mergerFor }: PullOptions,
): Promise<Move> {
  const { git, hooks, top } = checkout;
  const bases = mergeBases(git, ours, theirs);
  const merge = await mergeTrees(checkout, { bases, ours, theirs }, mergerFor);
  const to = await commitTree(checkout, merge.shared, [ours, theirs], `${host}: merge`, host);
  const confirm = async (): Promise<void> => {
    const exit = await hooks.run(git, "pre-merge-commit");
    if (!exit || exit.ok) return;
    const message = `not pulled: the pre-merge-commit hook of ${top} failed: ${quoteFailure(exit)}`;
    throw new DotError("hook", message, "fix what it objects to, then run `dot sync`");
  };
  return { from: ours, to, merge, confirm };
}

/**
 * This host's changes since the dropped commits become one commit, which has none of them as a
 * parent.
 */
async function replayOwnWork(
  checkout: Checkout,
  ours: string,
  theirs: string,
  dropped: readonly string[],
  { host, mergerFor }: PullOptions,
): Promise<Move> {
  const { git } = checkout;
  const bases = git.run(["merge-base", "--independent", ...dropped.slice(0, 1000)]).split("\n");
  const merge = await mergeTrees(checkout, { bases, ours, theirs }, mergerFor);
  if (merge.shared === git.run(["rev-parse", `${theirs}^{tree}`])) {
    return { from: ours, to: theirs, merge };
  }
  const own = ["rev-list", "--reverse", "--no-merges", "--no-commit-header", "--format=%s"];
  const subjects = git.run([...own, ours, "--not", theirs, ...bases, "--"]);
  const message = `${host}: keep this host's work after a rewrite\n\n${subjects}`;
  return {
    from: ours,
    to: await commitTree(checkout, merge.shared, [theirs], message, host),
    merge,
  };
}

/** Verifies a commit's signature, as `git merge` does under `merge.verifySignatures`. */
function verifySignature({ git, settings }: Checkout, commit: string): void {
  if (!settings.isOn("merge.verifysignatures")) return;
  const verdict = git.tryRun([
    "rev-list",
    "--no-commit-header",
    "--format=%G?",
    "-1",
    commit,
    "--",
  ]);
  const isGood = settings.get("gpg.mintrustlevel")
    ? git.attempt(["verify-commit", commit]).ok
    : verdict === "G";
  if (isGood) return;
  const fault = verdict === "N" ? "has no signature" : "has no good, trusted signature";
  throw new DotError(
    "signature",
    `not pulled: merge.verifySignatures is on, and the remote's commit ${commit.slice(0, 7)} ${fault}`,
    `sign commits on every host (commit.gpgSign), or run \`${typedGit(git.directory)} config merge.verifySignatures false\``,
  );
}

function branchGone({ top }: Checkout, { remote, branch }: Upstream): DotError {
  return new DotError(
    "rewritten",
    `the remote went backwards: it no longer has the branch ${branch}, so nothing was pushed`,
    `to publish it again, run \`${typedGit(top)} push ${shellWord(remote.name)} HEAD:refs/heads/${shellWord(branch)}\`; or choose another remote with \`dot repo remote <url>\``,
  );
}

function carriesDropped({ git, top }: Checkout, dropped: readonly string[]): DotError {
  return new DotError(
    "rewritten",
    `not pushed: this branch has commits that the remote dropped in a rewrite: ${describeCommits(git, dropped)}`,
    `rebase it in ${top} without them, or push it yourself with git`,
  );
}
