import {
  type CheckoutRecord,
  checkoutRecordsKey,
  readCheckoutRecords,
} from "../../engine/checkout-records.js";
import type { Context } from "../../engine/context.js";
import { saveSetting } from "../../engine/hosts/identity.js";
import type { Checkout } from "../../git/checkout.js";
import { dotFile, gitDirectory } from "../../git/locate.js";
import { withoutCredentials } from "../../git/messages.js";
import { writeNote } from "../../git/notes.js";
import {
  diffTrees,
  emptyTree,
  isAncestor,
  resolveCommit,
  type TreeDiff,
} from "../../git/objects.js";
import { currentBranch, readRemote } from "../../git/remote.js";
import { describeCommits, FOLLOW_REWRITE } from "../../git/rewrites.js";
import { typedGit } from "../../git/typed-command.js";
import { resolveTip, type Upstream } from "../../git/upstream.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";

/** A checkout that the ledger has a record of gets this file. A new clone in its place lacks it. */
const MARK = "recorded";

export function isReplaced(top: Path): boolean {
  return !lstat(dotFile(top, MARK));
}

/** What has become of a checkout's history since the last sync. */
export type CheckoutHistory =
  /** The history has only grown, from `since` if that is known. */
  | { readonly type: "grown"; readonly since: string | undefined }
  /** The checkout is a new clone, or comes from a backup. */
  | { readonly type: "replaced"; readonly record: CheckoutRecord }
  | Rewritten;

/** The user has reset, amended or rebased it, and so dropped commits. */
export interface Rewritten {
  readonly type: "rewritten";
  readonly record: CheckoutRecord;
  readonly oldHead: string;
  readonly head: string;
  readonly dropped: readonly string[];
}

export function readHistory(
  { git, top }: Checkout,
  record: CheckoutRecord | undefined,
): CheckoutHistory {
  if (!record) return { type: "grown", since: undefined };
  if (isReplaced(top)) return { type: "replaced", record };
  const [oldHead, head] = [record.head, resolveCommit(git, "HEAD")];
  if (!oldHead || oldHead === head) return { type: "grown", since: undefined };
  if (!resolveCommit(git, oldHead)) return { type: "replaced", record };
  const isSameBranch = (currentBranch(git) ?? null) === record.branch;
  if (!head || !isSameBranch) return { type: "grown", since: oldHead };
  // A commit that was only rebased or reworded has not been dropped.
  const flags = ["--cherry-pick", "--right-only", "--no-merges"];
  const dropped = git.run(["rev-list", ...flags, `${head}...${oldHead}`, "--"]);
  if (dropped === "") return { type: "grown", since: oldHead };
  return { type: "rewritten", record, oldHead, head, dropped: dropped.split("\n") };
}

export function describeRewrite({ git, top }: Checkout, { dropped }: Rewritten): string {
  return `the history of ${top} went backwards or was rewritten since the last sync: it dropped ${describeCommits(git, dropped)}`;
}

/** What the old history changed after it parted from `other`, and HEAD does not have. */
export function droppedChanges(
  { git }: Checkout,
  { oldHead }: Rewritten,
  other: string | null,
): TreeDiff {
  const fork = (other && git.tryRun(["merge-base", oldHead, other])) || emptyTree(oldHead);
  const differing = diffTrees(git, "HEAD", oldHead);
  return new Map([...diffTrees(git, fork, oldHead)].filter(([name]) => differing.has(name)));
}

/** A merge would bring back the commits that the user has just dropped, and push them. */
export function refuseToMergeDropped(
  checkout: Checkout,
  history: Rewritten,
  upstream: Upstream,
): void {
  const { git, top } = checkout;
  const tip = resolveTip(checkout, upstream);
  const shared = tip && git.tryRun(["merge-base", history.oldHead, tip]);
  if (!shared || isAncestor(git, shared, history.head) || isAncestor(git, history.head, tip))
    return;
  throw new DotError(
    "rewritten",
    `${describeRewrite(checkout, history)}, which the remote still has. Nothing was pulled or pushed`,
    `\`${typedGit(top)} push --force-with-lease\` drops them there too; \`${FOLLOW_REWRITE}\` takes them back`,
  );
}

/** Notes how these checkouts stand now. The records of the repo's other checkouts stay. */
export function recordCheckouts(
  context: Context,
  repo: Repo,
  checkouts: readonly Checkout[],
): void {
  const before = readCheckoutRecords(context.ledger, repo);
  const records = new Map<Path, CheckoutRecord>(
    before.filter(({ top }) => lstat(gitDirectory(top))).map((record) => [record.top, record]),
  );
  for (const { git, top } of checkouts) {
    const branch = currentBranch(git);
    const url = readRemote(git, branch)?.url;
    if (isReplaced(top)) writeNote(dotFile(top, MARK), true);
    records.set(top, {
      top,
      branch: branch ?? null,
      head: resolveCommit(git, "HEAD") ?? null,
      pushed: (url && resolveCommit(git, "@{upstream}")) || null,
      url: url ? withoutCredentials(url) : null,
    });
  }
  const text = JSON.stringify([...records.values()]);
  if (text !== JSON.stringify(before)) saveSetting(context, checkoutRecordsKey(repo), text);
}
