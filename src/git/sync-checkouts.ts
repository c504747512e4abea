import { DotError, type Problem, toProblem } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { type Checkout, disableEolConversion } from "./checkout.js";
import { type CommitPolicy, commitPending, namesToCommit } from "./commit-pending.js";
import { withCheckoutLock } from "./journal.js";
import type { ManagedCheckout } from "./nested-checkouts.js";
import { type Pulled, type PullOptions, pull } from "./pull.js";
import { currentBranch, readRemote } from "./remote.js";
import {
  attachToBranch,
  declaredSubmodules,
  detachedHead,
  hasOwnCommits,
  isReadyToRecord,
  updateSubmodules,
} from "./submodules.js";
import { saveSyncProblem } from "./sync-problems.js";
import { fetch } from "./transport.js";
import { fetchUpstream, pushUpstream, type Upstream } from "./upstream.js";

export interface SyncPolicy extends PullOptions, CommitPolicy {
  /** Extra refs to fetch along with the branches of the repo's own checkouts. */
  readonly refspecs: readonly string[];
  /** Called after the fetch. It throws to stop the pull and the push. */
  checkFetched(checkout: Checkout, upstream: Upstream): void;
  /**
   * Called before the push. True if it has removed something from the commits, which must be
   * committed again.
   */
  rewriteUnpushed(checkout: Checkout, upstream: Upstream, hasPulled: boolean): Promise<boolean>;
}

/** The error code with which `review` stops a whole repo. */
export const STOPS_REPO = "deletions";

const ATTEMPTS = 5;

/** How far one checkout has come in this sync. */
type Progress =
  | { readonly type: "pulled"; readonly upstream: Upstream }
  | { readonly type: "failed"; readonly problem: Problem };

/**
 * One sync's work on the checkouts of one repo. It may need several rounds, to commit what was
 * saved.
 */
export class CheckoutSync {
  readonly committed = new Set<Path>();
  pulled = 0;
  pushed = 0;
  /** The remote of each checkout that answered, by the checkout's top. */
  readonly reached = new Map<Path, Remote>();
  /** The checkouts that have taken in commits since this was last cleared. */
  readonly merged = new Map<Path, Checkout>();
  /** The problems of the latest round. */
  problems: Problem[] = [];
  /** A merge was made and not pushed: the repo has to be read again, for what the merge brought. */
  needsAnotherRound = false;
  readonly #failedCommits = new Map<string, Promise<string[]>>();
  readonly #progress = new Map<Path, Progress>();

  /**
   * Commits, pulls and pushes. A failure stops one checkout alone, unless it has the code
   * `STOPS_REPO`.
   */
  async round(
    checkouts: readonly ManagedCheckout[],
    policy: SyncPolicy,
    pushes: boolean,
  ): Promise<void> {
    this.problems = [];
    this.needsAnotherRound = false;
    for (const checkout of checkouts) await this.#sync(checkout, policy, pushes);
  }

  /** A checkout's upstream; undefined unless the checkout has merged all that was fetched. */
  upstreamOf(top: Path): Upstream | undefined {
    const progress = this.#progress.get(top);
    return progress?.type === "pulled" ? progress.upstream : undefined;
  }

  /** `pinned` is the commit that the parent records, if this is a submodule. */
  async #sync(
    checkout: ManagedCheckout,
    policy: SyncPolicy,
    pushes: boolean,
    pinned?: string,
  ): Promise<void> {
    const { git, top, index } = checkout;
    try {
      if (!policy.dryRun && !pinned) disableEolConversion(git);
      // A parent may only record a commit that other hosts can fetch, so inner checkouts go first.
      const moved = await this.#syncNested(checkout, policy, pushes);
      if (pinned && !(await this.#prepareSubmodule(checkout, pinned, moved, policy))) return;
      const branch = currentBranch(git);
      await this.#commit(checkout, branch, moved, policy);
      if (policy.dryRun) return;
      try {
        await this.#pullAndPush(checkout, branch, policy, pushes, pinned ? [] : policy.refspecs);
      } finally {
        if (branch)
          this.problems.push(...(await updateSubmodules(checkout, index.gitlinks, policy)));
      }
    } catch (error) {
      const problem = toProblem(error, top);
      if (problem.code === STOPS_REPO && !this.#progress.has(top)) throw error;
      this.problems.push(problem);
    }
  }

  /** Returns the submodules whose new commit the parent should record. */
  async #syncNested(
    parent: ManagedCheckout,
    policy: SyncPolicy,
    pushes: boolean,
  ): Promise<string[]> {
    const declared = parent.nested.length > 0 ? declaredSubmodules(parent.git) : new Map();
    const moved: string[] = [];
    for (const checkout of parent.nested) {
      const name = relativePath(checkout.top, parent.top);
      const recorded = parent.index.gitlinks.get(name);
      await this.#sync(checkout, policy, pushes, declared.has(name) ? recorded : undefined);
      if (recorded && isReadyToRecord(checkout.git, recorded)) moved.push(name);
    }
    return moved;
  }

  /** Most submodules are other people's plugins, pinned on purpose: pulling would upgrade them. */
  async #prepareSubmodule(
    checkout: ManagedCheckout,
    pinned: string,
    moved: readonly string[],
    policy: SyncPolicy,
  ): Promise<boolean> {
    const { git } = checkout;
    if (!policy.commits) return false;
    if (policy.dryRun) return true;
    if (!hasOwnCommits(git, pinned) && (await namesToCommit(checkout, moved, policy)).length === 0)
      return false;
    disableEolConversion(git);
    await attachToBranch(git);
    return true;
  }

  /** A commit that fails, as by a hook, does not keep other hosts' work from arriving. */
  async #commit(
    checkout: ManagedCheckout,
    branch: string | undefined,
    moved: readonly string[],
    policy: SyncPolicy,
  ): Promise<void> {
    const work = async (): Promise<string[]> => {
      const names = await namesToCommit(checkout, moved, policy);
      if (!policy.commits) return [];
      if (policy.dryRun) return names;
      if (!branch) return [];
      // A later round does not ask the user's hooks about the same files again.
      const key = [checkout.top, ...names].join("\0");
      const commit = this.#failedCommits.get(key) ?? commitPending(checkout, names, policy);
      commit.catch(() => this.#failedCommits.set(key, commit));
      return commit;
    };
    try {
      const names = await (policy.dryRun ? work() : withCheckoutLock(checkout, work));
      for (const name of names) this.committed.add(joinPath(checkout.top, name));
    } catch (error) {
      if (!(error instanceof DotError) || error.code !== "git") throw error;
      this.problems.push(toProblem(error));
    }
  }

  async #pullAndPush(
    checkout: Checkout,
    branch: string | undefined,
    policy: SyncPolicy,
    pushes: boolean,
    refspecs: readonly string[],
  ): Promise<void> {
    const { git, top } = checkout;
    const earlier = this.#progress.get(top);
    if (earlier?.type === "failed") throw DotError.from(earlier.problem);
    const remote = readRemote(git, branch);
    if (!remote && branch) return saveSyncProblem(top, "pull", undefined);
    const fetched = async (): Promise<Upstream> => {
      if (remote && branch) {
        const upstream = await fetchUpstream(checkout, remote, branch, refspecs);
        this.reached.set(top, { ...remote, branch: upstream.branch });
        return upstream;
      }
      // Without a branch there is nothing to follow, but the hosts' states are still fetched.
      if (remote) await fetch(git, remote, refspecs).then(() => this.reached.set(top, remote));
      throw detachedHead(top);
    };
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const known = attempt === 1 ? earlier?.upstream : undefined;
      const pulled = await this.#pull(
        checkout,
        async () => known ?? fetched(),
        policy,
        attempt < ATTEMPTS,
      );
      if (!pulled) continue;
      const { upstream, ahead, hasMoved } = pulled;
      if (!pushes || ahead === 0) return;
      if (hasMoved || (await policy.rewriteUnpushed(checkout, upstream, this.pulled > 0))) {
        this.needsAnotherRound = true;
        return;
      }
      if (await pushUpstream(checkout, upstream)) {
        this.pushed += ahead;
        return;
      }
    }
    throw remoteKeptMoving(top);
  }

  /**
   * Fetches and pulls. Undefined if another sync of this checkout interfered, and `mayRetry` is
   * set.
   */
  async #pull(
    checkout: Checkout,
    fetched: () => Promise<Upstream>,
    policy: SyncPolicy,
    mayRetry: boolean,
  ): Promise<(Pulled & { upstream: Upstream }) | undefined> {
    const { top } = checkout;
    try {
      const upstream = await fetched();
      policy.checkFetched(checkout, upstream);
      const result = await pull(checkout, upstream, policy);
      this.pulled += result.pulled;
      if (result.hasMoved) this.merged.set(top, checkout);
      this.#progress.set(top, { type: "pulled", upstream });
      saveSyncProblem(top, "pull", undefined);
      return { ...result, upstream };
    } catch (error) {
      const problem = toProblem(error, top);
      if (problem.code === "busy" && mayRetry) return undefined;
      this.#progress.set(top, { type: "failed", problem });
      if (!isTemporary(problem)) saveSyncProblem(top, "pull", problem);
      throw error;
    }
  }
}

/** Whether a problem goes away by itself, and so does not need the user. */
export function isTemporary({ code }: Problem): boolean {
  return code === "unreachable" || code === "busy";
}

export function remoteKeptMoving(top: Path): DotError {
  const message = `the remote of ${top} kept moving on while dot was pushing`;
  return new DotError("busy", message, "your commits are kept; run `dot sync` again");
}
