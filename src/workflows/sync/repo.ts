import { isDirectory } from "../../disk/read.js";
import { STATES_REFSPEC } from "../../fleet/state-refs.js";
import { type Checkout, checkoutOfRepo, openCheckout } from "../../git/checkout.js";
import { fillCheckout } from "../../git/clone.js";
import { holdsItem } from "../../git/conflicts.js";
import { Exchange, type ExchangeOptions } from "../../git/exchange.js";
import { finishInterruptedStep, unfinishedProblem } from "../../git/inspect.js";
import { isCheckout } from "../../git/locate.js";
import { isUnfilled } from "../../git/move-checkout.js";
import { checkoutsOf, type ManagedCheckout } from "../../git/nesting.js";
import { currentBranch, remoteOf } from "../../git/remote.js";
import { signsIn } from "../../git/signs.js";
import { Veil } from "../../git/veil.js";
import { lookAtName } from "../../git/working-tree.js";
import { DotError, type Problem, problemOf } from "../../model/errors.js";
import { joinPath, type Path, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { readCheckoutRecords } from "../session/checkout-records.js";
import type { Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";
import {
  type CheckoutHistory,
  describeRewrite,
  droppedChanges,
  readHistory,
  recordCheckouts,
  refuseToMergeDropped,
} from "./checkout-history.js";
import { Committable } from "./committable.js";
import { DeletionGuard } from "./deletions.js";
import { linkedSources, refuseUntrustedLinks } from "./links.js";
import { mergersOf } from "./mergers.js";
import type { Channel } from "./share.js";
import { keepResetWork, restoreUnpushedWork } from "./unshared-work.js";

export interface RepoSyncOptions {
  readonly allowDeletions?: boolean | undefined;
  readonly followRewrite?: boolean | undefined;
}

/** git's part in the sync of one repo: `prepare`, then one `exchange` or more. */
export class RepoSync {
  /** `halted` where git may not be used, or where the files may not be what the user wants. */
  git: "none" | "local" | "remote" | "halted" = "none";
  readonly veil: Veil;
  readonly exchanged = new Exchange();
  /** Of the latest exchange. */
  skipped: Skip[] = [];
  /** Present if the remote answered. */
  channel: Channel | undefined;
  readonly top: Path | undefined;
  readonly #checkouts = new Map<Path, Checkout>();
  readonly #histories = new Map<Path, CheckoutHistory>();
  /** The checkouts that still hold files of the commits that they dropped. */
  readonly #holdingDropped = new Set<Path>();

  constructor(
    private readonly session: Session,
    readonly repo: Repo,
    private readonly options: RepoSyncOptions,
  ) {
    this.top = isDirectory(repo.path) ? checkoutOfRepo(repo.path) : undefined;
    this.veil = new Veil(this.top ?? repo.path);
  }

  /** The checkouts that have been opened, submodules too. */
  get checkouts(): Checkout[] {
    return [...this.#checkouts.values()];
  }

  /** Sees what has happened to the checkouts since the last sync, before their files are judged. */
  async prepare(): Promise<void> {
    const { session, repo } = this;
    const records = readCheckoutRecords(session, repo);
    const inner = records.map(({ top }) => top).filter((top) => top.startsWith(`${repo.path}/`));
    await this.#orHalt(async () => {
      for (const top of new Set([...(this.top ? [this.top] : []), ...inner.filter(isCheckout)])) {
        const checkout = this.#open(top);
        finishInterruptedStep(top, repo, session.dryRun);
        const history = readHistory(
          checkout,
          records.find((record) => record.top === top),
        );
        this.#histories.set(top, history);
        if (history.type === "rewritten") session.reporter.warn(describeRewrite(checkout, history));
        if (session.dryRun) continue;
        if (isUnfilled(checkout.git)) await fillCheckout(checkout, this.#optionsFor(undefined));
        if (history.type === "rewritten") await keepResetWork(session, checkout, history);
        if (history.type === "replaced")
          await restoreUnpushedWork(session, repo, checkout, history.record);
      }
    });
  }

  /** Commits, pulls, and with `pushes` pushes. Of a repo that `surveyed` could not read, nothing is committed. */
  async exchange(surveyed: Survey | undefined, pushes: boolean): Promise<void> {
    const { session, repo, exchanged } = this;
    await this.#orHalt(async () => {
      const open = surveyed?.wanted.open.find((each) => each.repo.name === repo.name);
      const committable = open && new Committable(session, open, this.top);
      const checkouts = checkoutsOf(repo.path, this.top, committable?.files ?? [], (top) =>
        this.#open(top),
      );
      const [first] = checkouts;
      if (!first) return;
      const unfinished = checkouts.flatMap(withNested).find(isUnfinished);
      if (unfinished) throw DotError.from(notSynced(unfinishedProblem(unfinished.top)));

      await exchanged.round(checkouts, this.#optionsFor(surveyed, committable), pushes);
      const problems = exchanged.problems.map((problem) => skipFor(repo.path, problem));
      this.skipped = [...(committable?.held ?? []), ...problems];
      committable?.warnOfIgnored();
      const { git, top } = first;
      const remote = exchanged.reached.get(top);
      this.git = (remote ?? remoteOf(git, currentBranch(git))) ? "remote" : "local";
      this.channel = remote && { repo, git, remote };
      if (!session.dryRun) this.#record(checkouts);
    });
  }

  /** A rewrite stays on record until nothing more can come of it. */
  #record(checkouts: readonly ManagedCheckout[]): void {
    const settled = checkouts.flatMap(withOwnNested).filter(({ top }) => {
      if (this.#histories.get(top)?.type !== "rewritten") return true;
      const isLevel = this.git === "local" || this.exchanged.hasPulled(top);
      return isLevel && !this.#holdingDropped.has(top);
    });
    recordCheckouts(this.session, this.repo, settled);
    for (const { top } of settled) this.#histories.delete(top);
  }

  #optionsFor(surveyed: Survey | undefined, committable?: Committable): ExchangeOptions {
    const { session, repo, options } = this;
    const guard = new DeletionGuard(session, repo, committable);
    const isLinked = linkedSources(surveyed);
    return {
      host: session.host.name,
      dryRun: session.dryRun,
      veil: this.veil,
      refspecs: [STATES_REFSPEC],
      followRewrite: options.followRewrite ?? false,
      mergerFor: mergersOf(repo),
      isLinked,
      wasManaged: (path) => committable?.wasManaged(path) ?? false,
      leaveOut: (path, problem) => committable?.leaveOut(path, problem),
      trailers: (checkout, changes) => guard.trailers(checkout, changes),
      review: async (checkout, names) => {
        const { top } = checkout;
        if (!options.allowDeletions) guard.checkLocal(checkout, names, this.#lastSynced(top));
        const paths = this.#withoutDropped(checkout, names, committable).map((name) =>
          joinPath(top, name),
        );
        const allowed = (await committable?.screen(paths)) ?? [];
        return allowed.map((path) => relativePath(path, top));
      },
      checkFetched: (checkout, upstream) => {
        const history = this.#histories.get(checkout.top);
        if (history?.type !== "rewritten" || options.followRewrite) return;
        refuseToMergeDropped(checkout, history, upstream);
      },
      vet: (checkout, move, changes) => {
        if (!repo.trusted) refuseUntrustedLinks(repo, checkout, changes, isLinked);
        if (!options.allowDeletions) guard.checkIncoming(checkout, move, changes);
      },
    };
  }

  #lastSynced(top: Path): string | undefined {
    const history = this.#histories.get(top);
    if (history?.type === "rewritten") return history.oldHead;
    return history?.type === "grown" ? history.since : undefined;
  }

  /** `git reset` and `git rm --cached` drop a change from history, and leave it in the working tree. */
  #withoutDropped(
    checkout: Checkout,
    names: readonly string[],
    committable?: Committable,
  ): string[] {
    const { top, filters } = checkout;
    const history = this.#histories.get(top);
    this.#holdingDropped.delete(top);
    if (history?.type !== "rewritten") return [...names];
    const dropped = droppedChanges(checkout, history, history.head);
    return names.filter((name) => {
      const change = dropped.get(name);
      const isAsDropped = change?.after
        ? holdsItem(top, filters, name, change.after)
        : change && !lookAtName(top, name);
      if (!isAsDropped) return true;
      this.#holdingDropped.add(top);
      committable?.leaveOut(joinPath(top, name), {
        code: "rewritten",
        message: "not committed: this change was dropped from the history since the last sync",
        hint: `discard it, or commit it yourself with git in ${top}`,
      });
      return false;
    });
  }

  #open(top: Path): Checkout {
    const known = this.#checkouts.get(top);
    if (known) return known;
    const opened = openCheckout(top, this.repo);
    // Left alone, even `git status` rewrites the index.
    const git = opened.git.with(this.session.dryRun ? { env: { GIT_OPTIONAL_LOCKS: "0" } } : {});
    const checkout = { ...opened, git };
    this.#checkouts.set(top, checkout);
    return checkout;
  }

  async #orHalt(work: () => Promise<void>): Promise<void> {
    if (this.git === "halted") return;
    try {
      await work();
    } catch (error) {
      this.git = "halted";
      this.skipped = [skipFor(this.repo.path, problemOf(error))];
    }
  }
}

function withNested(checkout: ManagedCheckout): ManagedCheckout[] {
  return [checkout, ...checkout.nested.flatMap(withNested)];
}

/** Without submodules, whose commit is their parent's to choose. */
function withOwnNested(checkout: ManagedCheckout): ManagedCheckout[] {
  const isOwn = ({ top }: Checkout): boolean =>
    !checkout.index.gitlinks.has(relativePath(top, checkout.top));
  return [checkout, ...checkout.nested.filter(isOwn).flatMap(withOwnNested)];
}

/** Whether git is halfway through a merge or rebase here, so that files may hold its markers. */
function isUnfinished({ top, index }: ManagedCheckout): boolean {
  return index.unmerged.size > 0 || signsIn(top).isUnfinished;
}

function notSynced(problem: Problem): Problem {
  return { ...problem, message: `not synced: ${problem.message}` };
}
