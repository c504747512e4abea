import { DotError, type Problem, problemOf } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { type Checkout, keepBytes } from "./checkout.js";
import { type CommitPolicy, commitDue, dueNames } from "./commit-pending.js";
import { withCheckoutLock } from "./journal.js";
import type { ManagedCheckout } from "./nesting.js";
import { type Pulled, type PullOptions, pull } from "./pull.js";
import { currentBranch, remoteOf } from "./remote.js";
import { noteStuck } from "./stuck.js";
import {
  attachToBranch,
  declaredSubmodules,
  detachedHead,
  hasOwnCommits,
  isReadyToRecord,
  updateSubmodules,
} from "./submodules.js";
import { fetch } from "./transport.js";
import { fetchUpstream, pushUpstream, type Upstream } from "./upstream.js";

export interface ExchangeOptions extends PullOptions, CommitPolicy {
  /** Fetched along with the branches of the repo's own checkouts. */
  readonly refspecs: readonly string[];
  /** Asked after the fetch. It throws to stop the pull and the push. */
  checkFetched(checkout: Checkout, upstream: Upstream): void;
  /** Asked before the push. True if it has taken something out of the commits, to be committed anew. */
  takeBack(checkout: Checkout, upstream: Upstream): Promise<boolean>;
}

/** The error code with which `review` stops a whole repo. */
export const STOPS_REPO = "deletions";

const ATTEMPTS = 5;

/** How far one checkout has come in this sync. */
type Progress = { readonly upstream: Upstream } | { readonly problem: Problem };

/** One sync's work on the checkouts of one repo. It may go round again, to commit what was saved. */
export class Exchange {
  readonly committed = new Set<Path>();
  pulled = 0;
  pushed = 0;
  /** The remote of each checkout that answered, by the checkout's top. */
  readonly reached = new Map<Path, Remote>();
  /** The checkouts that have taken in commits since this was last cleared. */
  readonly merged = new Map<Path, Checkout>();
  /** Of the latest round. */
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
    options: ExchangeOptions,
    pushes: boolean,
  ): Promise<void> {
    this.problems = [];
    this.needsAnotherRound = false;
    for (const checkout of checkouts) await this.#exchange(checkout, options, pushes);
  }

  /** Undefined unless the checkout has taken in all that was fetched. */
  upstreamOf(top: Path): Upstream | undefined {
    const progress = this.#progress.get(top);
    return progress && "upstream" in progress ? progress.upstream : undefined;
  }

  /** `pinned` is the commit that the parent records, if this is a submodule. */
  async #exchange(
    checkout: ManagedCheckout,
    options: ExchangeOptions,
    pushes: boolean,
    pinned?: string,
  ): Promise<void> {
    const { git, top, index } = checkout;
    try {
      if (!options.dryRun && !pinned) keepBytes(git);
      // A parent may only record a commit that other hosts can fetch, so inner checkouts go first.
      const moved = await this.#exchangeNested(checkout, options, pushes);
      if (pinned && !(await this.#prepareSubmodule(checkout, pinned, moved, options))) return;
      const branch = currentBranch(git);
      await this.#commit(checkout, branch, moved, options);
      if (options.dryRun) return;
      try {
        await this.#pullAndPush(checkout, branch, options, pushes, pinned ? [] : options.refspecs);
      } finally {
        if (branch)
          this.problems.push(...(await updateSubmodules(checkout, index.gitlinks, options)));
      }
    } catch (error) {
      const problem = problemOf(error, top);
      if (problem.code === STOPS_REPO && !this.#progress.has(top)) throw error;
      this.problems.push(problem);
    }
  }

  /** Returns the submodules whose new commit the parent should record. */
  async #exchangeNested(
    parent: ManagedCheckout,
    options: ExchangeOptions,
    pushes: boolean,
  ): Promise<string[]> {
    const declared = parent.nested.length > 0 ? declaredSubmodules(parent.git) : new Map();
    const moved: string[] = [];
    for (const checkout of parent.nested) {
      const name = relativePath(checkout.top, parent.top);
      const recorded = parent.index.gitlinks.get(name);
      await this.#exchange(checkout, options, pushes, declared.has(name) ? recorded : undefined);
      if (recorded && isReadyToRecord(checkout.git, recorded)) moved.push(name);
    }
    return moved;
  }

  /** Most submodules are other people's plugins, pinned on purpose: pulling would upgrade them. */
  async #prepareSubmodule(
    checkout: ManagedCheckout,
    pinned: string,
    moved: readonly string[],
    options: ExchangeOptions,
  ): Promise<boolean> {
    const { git } = checkout;
    if (options.dryRun) return true;
    if (!hasOwnCommits(git, pinned) && (await dueNames(checkout, moved, options)).length === 0)
      return false;
    keepBytes(git);
    await attachToBranch(git);
    return true;
  }

  /** A commit that fails, as by a hook, does not keep other hosts' work from arriving. */
  async #commit(
    checkout: ManagedCheckout,
    branch: string | undefined,
    moved: readonly string[],
    options: ExchangeOptions,
  ): Promise<void> {
    const work = async (): Promise<string[]> => {
      const names = await dueNames(checkout, moved, options);
      if (options.dryRun) return names;
      if (!branch) return [];
      // A later round does not ask the user's hooks about the same files again.
      const key = [checkout.top, ...names].join("\0");
      const commit = this.#failedCommits.get(key) ?? commitDue(checkout, names, options);
      commit.catch(() => this.#failedCommits.set(key, commit));
      return commit;
    };
    try {
      const names = await (options.dryRun ? work() : withCheckoutLock(checkout, work));
      for (const name of names) this.committed.add(joinPath(checkout.top, name));
    } catch (error) {
      if (!(error instanceof DotError) || error.code !== "git") throw error;
      this.problems.push(problemOf(error));
    }
  }

  async #pullAndPush(
    checkout: Checkout,
    branch: string | undefined,
    options: ExchangeOptions,
    pushes: boolean,
    refspecs: readonly string[],
  ): Promise<void> {
    const { git, top } = checkout;
    const earlier = this.#progress.get(top);
    if (earlier && "problem" in earlier) throw DotError.from(earlier.problem);
    const remote = remoteOf(git, branch);
    if (!remote && branch) return noteStuck(top, "pull", undefined);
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
        options,
        attempt < ATTEMPTS,
      );
      if (!pulled) continue;
      const { upstream, ahead, hasMoved } = pulled;
      if (!pushes || ahead === 0) return;
      if (hasMoved || (await options.takeBack(checkout, upstream))) {
        this.needsAnotherRound = true;
        return;
      }
      if (await pushUpstream(checkout, upstream)) {
        this.pushed += ahead;
        return;
      }
    }
    throw keptMoving(top);
  }

  /** Undefined if another sync of this checkout got in the way, and `mayRetry`. */
  async #pull(
    checkout: Checkout,
    fetched: () => Promise<Upstream>,
    options: ExchangeOptions,
    mayRetry: boolean,
  ): Promise<(Pulled & { upstream: Upstream }) | undefined> {
    const { top } = checkout;
    try {
      const upstream = await fetched();
      options.checkFetched(checkout, upstream);
      const result = await pull(checkout, upstream, options);
      this.pulled += result.pulled;
      if (result.hasMoved) this.merged.set(top, checkout);
      this.#progress.set(top, { upstream });
      noteStuck(top, "pull", undefined);
      return { ...result, upstream };
    } catch (error) {
      const problem = problemOf(error, top);
      if (problem.code === "busy" && mayRetry) return undefined;
      this.#progress.set(top, { problem });
      if (!isPassing(problem)) noteStuck(top, "pull", problem);
      throw error;
    }
  }
}

/** Whether a problem goes away by itself, and so does not need the user. */
export function isPassing({ code }: Problem): boolean {
  return code === "unreachable" || code === "busy";
}

export function keptMoving(top: Path): DotError {
  const message = `the remote of ${top} kept moving on while dot was pushing`;
  return new DotError("busy", message, "your commits are kept; run `dot sync` again");
}
