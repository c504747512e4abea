import { isDirectory } from "../../disk/read.js";
import { STATES_REFSPEC } from "../../fleet/state-refs.js";
import { type Checkout, checkoutOfRepo, openCheckout } from "../../git/checkout.js";
import { hasUnpushedMerge, takeBackClearText } from "../../git/clear-text.js";
import { fillCheckout } from "../../git/clone.js";
import { Exchange, type ExchangeOptions, isPassing } from "../../git/exchange.js";
import { finishInterruptedStep, unfinishedProblem } from "../../git/inspect.js";
import { isCheckout, submodulesOf } from "../../git/locate.js";
import { isUnfilled } from "../../git/move-checkout.js";
import { checkoutsOf, type ManagedCheckout } from "../../git/nesting.js";
import { currentBranch, remoteOf } from "../../git/remote.js";
import { signsIn } from "../../git/signs.js";
import { noteLoss, noteStuck } from "../../git/stuck.js";
import { tipOf, type Upstream } from "../../git/upstream.js";
import { Veil } from "../../git/veil.js";
import { DotError, type Problem, problemOf } from "../../model/errors.js";
import { joinPath, type Path, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { readCheckoutRecords } from "../session/checkout-records.js";
import type { Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";
import { Committable } from "./committable.js";
import { DeletionGuard } from "./deletions.js";
import { HistoryGuard } from "./history-guard.js";
import { linkedSources, refuseUntrustedLinks } from "./links.js";
import { mergersOf } from "./mergers.js";
import type { Channel } from "./share.js";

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
  readonly #history: HistoryGuard;

  constructor(
    private readonly session: Session,
    readonly repo: Repo,
    private readonly options: RepoSyncOptions,
  ) {
    this.top = isDirectory(repo.path) ? checkoutOfRepo(repo.path) : undefined;
    this.veil = new Veil(this.top ?? repo.path);
    this.#history = new HistoryGuard(session, repo);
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
        if (!session.dryRun) {
          // This sync looks at the loss afresh.
          for (const each of [top, ...submodulesOf(top)]) noteLoss(each, undefined);
          if (isUnfilled(checkout.git)) await fillCheckout(checkout, this.#optionsFor(undefined));
        }
        await this.#history.inspect(checkout);
      }
    });
  }

  /**
   * Commits, pulls, and with `pushes` pushes. Of a repo that `surveyed` could not read, nothing is
   * committed.
   */
  async exchange(surveyed: Survey | undefined, pushes: boolean): Promise<void> {
    const { session, repo, exchanged } = this;
    await this.#orHalt(async () => {
      const open = surveyed?.wanted.open.find((each) => each.repo.name === repo.name);
      const committable = open && new Committable(session, open, this.top);
      await this.#history.inspectFindings(surveyed?.findings ?? []);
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
      if (session.dryRun) return;
      const hasPulled = (it: Path): boolean =>
        this.git === "local" || Boolean(exchanged.upstreamOf(it));
      this.#history.record(checkouts.flatMap(withOwnNested), hasPulled);
      const held = committable?.held.map(({ path, reason, hint = "" }) => {
        return { code: "held-back", message: `${path}: ${reason}`, hint };
      });
      noteStuck(
        top,
        "push",
        [...exchanged.problems, ...(held ?? [])].find((it) => !isPassing(it)),
      );
    });
  }

  /** A pull may have brought the rule that encrypts a file which this host had committed already. */
  async #takeBackClearText(
    checkout: Checkout,
    upstream: Upstream,
    committable?: Committable,
  ): Promise<boolean> {
    const { host, reporter } = this.session;
    const tip = tipOf(checkout, upstream);
    if (!tip || !(this.exchanged.pulled > 0 || hasUnpushedMerge(checkout, tip))) return false;
    const isEncrypted = (source: Path): boolean => committable?.isEncrypted(source) ?? false;
    const paths = await takeBackClearText(checkout, tip, isEncrypted, host.name);
    if (paths.length === 0) return false;
    reporter.warn(
      `unpushed commits held ${paths.join(", ")} in clear, and were replaced by one that does not`,
    );
    return true;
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
      takeBack: (checkout, upstream) => this.#takeBackClearText(checkout, upstream, committable),
      warn: (message) => session.reporter.warn(message),
      wasManaged: (path) => committable?.wasManaged(path) ?? false,
      leaveOut: (path, problem) => committable?.leaveOut(path, problem),
      trailers: (checkout, changes) => guard.trailers(checkout, changes),
      review: async (checkout, names) => {
        const { top } = checkout;
        if (!options.allowDeletions)
          guard.checkLocal(checkout, names, this.#history.lastSynced(top));
        const dropped = this.#history.droppedAmong(checkout, names);
        for (const [name, problem] of dropped) committable?.leaveOut(joinPath(top, name), problem);
        const paths = names.filter((name) => !dropped.has(name)).map((name) => joinPath(top, name));
        const allowed = (await committable?.screen(paths)) ?? [];
        return allowed.map((path) => relativePath(path, top));
      },
      checkFetched: (checkout, upstream) => {
        if (!options.followRewrite) this.#history.checkFetched(checkout, upstream);
      },
      vet: (checkout, move, changes) => {
        if (!repo.trusted) refuseUntrustedLinks(repo, checkout, changes, isLinked);
        if (!options.allowDeletions) guard.checkIncoming(checkout, move, changes);
      },
    };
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
