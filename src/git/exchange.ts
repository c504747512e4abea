import { DotError, type Problem, problemOf } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { type Checkout, keepBytes } from "./checkout.js";
import { type CommitPolicy, commitDue, dueNames } from "./commit-pending.js";
import { withCheckoutLock } from "./journal.js";
import type { ManagedCheckout } from "./nesting.js";
import { commitOf, isAncestor } from "./objects.js";
import { type PullOptions, pull, tipOf, type Upstream } from "./pull.js";
import { currentBranch, follow, remoteOf } from "./remote.js";
import { RemoteHistory } from "./rewrites.js";
import { clearStuck, recordStuck } from "./stuck.js";
import {
  attachToBranch,
  declaredSubmodules,
  detachedHead,
  isOnRemote,
  updateSubmodules,
} from "./submodules.js";
import { fetch, push } from "./transport.js";

export interface ExchangeOptions extends PullOptions, CommitPolicy {
  /** Fetched along with the branches of the repo's own checkouts. */
  readonly refspecs: readonly string[];
  /** Asked after the fetch. It throws to stop the pull and the push. */
  checkFetched(checkout: Checkout, upstream: Upstream): void;
}

/** The error code with which `review` stops a whole repo. */
export const STOPS_REPO = "deletions";

const PUSH_ATTEMPTS = 5;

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
  readonly #progress = new Map<Path, Progress>();

  /** Commits, pulls and pushes. A failure stops one checkout alone, unless it has the code `STOPS_REPO`. */
  async round(
    checkouts: readonly ManagedCheckout[],
    options: ExchangeOptions,
    pushes: boolean,
  ): Promise<void> {
    this.problems = [];
    for (const checkout of checkouts) await this.#exchange(checkout, options, pushes);
  }

  hasPulled(top: Path): boolean {
    const progress = this.#progress.get(top);
    return progress !== undefined && "upstream" in progress;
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
        const problems = branch ? await updateSubmodules(checkout, index.gitlinks, options) : [];
        if (problems[0]) recordStuck(top, problems[0]);
        this.problems.push(...problems);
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
      const { git, top } = checkout;
      const name = relativePath(top, parent.top);
      const recorded = parent.index.gitlinks.get(name);
      await this.#exchange(checkout, options, pushes, declared.has(name) ? recorded : undefined);
      const head = recorded && commitOf(git, "HEAD");
      if (!head || head === recorded || !isAncestor(git, recorded, head)) continue;
      if (isOnRemote(git, head) || !remoteOf(git, undefined)) moved.push(name);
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
    const head = commitOf(git, "HEAD");
    const hasOwnCommits = head !== undefined && head !== pinned && !isOnRemote(git, head);
    if (!hasOwnCommits && (await dueNames(checkout, moved, options)).length === 0) return false;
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
      return branch ? commitDue(checkout, names, options) : [];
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
    if (!remote && branch) return clearStuck(top);
    let upstream = earlier?.upstream;
    for (let attempt = 1; attempt <= PUSH_ATTEMPTS; attempt++) {
      let ahead: number;
      try {
        upstream ??= await this.#fetch(checkout, remote, branch, refspecs);
        options.checkFetched(checkout, upstream);
        const result = await pull(checkout, upstream, options);
        ahead = result.ahead;
        this.pulled += result.pulled;
        if (result.hasMoved) this.merged.set(top, checkout);
        this.#progress.set(top, { upstream });
        clearStuck(top);
      } catch (error) {
        const problem = problemOf(error, top);
        this.#progress.set(top, { problem });
        if (problem.code !== "unreachable" && problem.code !== "busy") recordStuck(top, problem);
        throw error;
      }
      if (!pushes || ahead === 0 || (await this.#push(checkout, upstream, ahead))) return;
      upstream = undefined;
    }
    throw new DotError(
      "push",
      `the remote of ${top} moved on ${PUSH_ATTEMPTS} times while dot was pushing`,
      "your commits are kept; run `dot sync` again",
    );
  }

  /** Without a branch the hosts' states are still fetched, but there is nothing to follow. */
  async #fetch(
    { git, top }: Checkout,
    remote: Remote | undefined,
    branch: string | undefined,
    refspecs: readonly string[],
  ): Promise<Upstream> {
    const history = remote && branch ? new RemoteHistory(git, remote, branch) : undefined;
    history?.catchUp();
    if (remote) {
      await fetch(git, remote, refspecs);
      this.reached.set(top, remote);
    }
    if (!remote || !branch || !history) throw detachedHead(top);
    const followed = await follow(git, remote, branch);
    this.reached.set(top, { ...remote, branch: followed });
    return { remote, history, branch: followed };
  }

  /** Returns false if another host was first. */
  async #push(checkout: Checkout, upstream: Upstream, ahead: number): Promise<boolean> {
    const { remote, branch, history } = upstream;
    const [commit, expected] = [commitOf(checkout.git, "HEAD"), tipOf(checkout, upstream)];
    if (!commit || (expected && !isAncestor(checkout.git, expected, commit))) return false;
    if ((await push(checkout, remote, { branch, commit, expected })) === "raced") return false;
    history.remember(commit);
    this.pushed += ahead;
    return true;
  }
}
