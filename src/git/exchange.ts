import { lstat } from "../disk/read.js";
import { DotError, type Problem, problemOf } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { type Checkout, keepBytes } from "./checkout.js";
import { type CommitPolicy, commitDue, dueNames } from "./commit-pending.js";
import { withCheckoutLock } from "./journal.js";
import { gitDirectory } from "./locate.js";
import type { ManagedCheckout } from "./nesting.js";
import { commitOf, isAncestor } from "./objects.js";
import { isAtLastPin } from "./pins.js";
import { type Pulled, type PullOptions, pull, tipOf, type Upstream } from "./pull.js";
import { currentBranch, follow, remoteOf } from "./remote.js";
import { RemoteHistory } from "./rewrites.js";
import { noteStuck } from "./stuck.js";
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
  readonly #progress = new Map<Path, Progress>();

  /** Commits, pulls and pushes. A failure stops one checkout alone, unless it has the code `STOPS_REPO`. */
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
      const { git, top } = checkout;
      const name = relativePath(top, parent.top);
      const recorded = parent.index.gitlinks.get(name);
      await this.#exchange(checkout, options, pushes, declared.has(name) ? recorded : undefined);
      const head = recorded && commitOf(git, "HEAD");
      if (!head || head === recorded || isAtLastPin(top, head)) continue;
      if (!isAncestor(git, recorded, head)) continue;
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
    const hasOwnCommits =
      head && head !== pinned && !isAtLastPin(git.directory, head) && !isOnRemote(git, head);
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
    if (!remote && branch) return noteStuck(top, "pull", undefined);
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const fetched = (): Promise<Upstream> => this.#fetch(checkout, remote, branch, refspecs);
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
      this.needsAnotherRound ||= hasMoved;
      if (hasMoved || (await this.#push(checkout, upstream, ahead))) return;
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
    // A shallow history can hide what both sides have in common, and would look rewritten.
    const isShallow = lstat(joinPath(gitDirectory(top), "shallow"));
    if (isShallow && !git.ask(["merge-base", "HEAD", `refs/remotes/${remote.name}/${followed}`])) {
      await fetch(git, remote, [], ["--unshallow"]);
    }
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

/** Whether a problem goes away by itself, and so does not need the user. */
export function isPassing({ code }: Problem): boolean {
  return code === "unreachable" || code === "busy";
}

export function keptMoving(top: Path): DotError {
  const message = `the remote of ${top} kept moving on while dot was pushing`;
  return new DotError("busy", message, "your commits are kept; run `dot sync` again");
}
