import { readCheckoutRecords } from "../../engine/checkout-records.js";
import type { Context } from "../../engine/context.js";
import type { Status } from "../../engine/status/read-status.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import { fillIndex } from "../../git/bare/index-file.js";
import { type Checkout, findRepoCheckout, openCheckout } from "../../git/checkout.js";
import { fillCheckout } from "../../git/clone.js";
import { finishInterruptedStep, unfinishedProblem } from "../../git/inspect.js";
import { findSubmodules, isCheckout } from "../../git/locate.js";
import { isUnfilled } from "../../git/move-checkout.js";
import { assignToCheckouts, type ManagedCheckout } from "../../git/nested-checkouts.js";
import { PrivateCheckout } from "../../git/private-checkout.js";
import { quickChecks } from "../../git/quick-checks.js";
import { currentBranch, readRemote } from "../../git/remote.js";
import { CheckoutSync, isTemporary } from "../../git/sync-checkouts.js";
import { saveRefusedDeletion, saveSyncProblem } from "../../git/sync-problems.js";
import { loadLayout } from "../../layouts/registry.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { type Path, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import { isBare, type Repo } from "../../model/repo.js";
import { isDirectory } from "../../system/read.js";
import { Committable } from "./committable.js";
import { HistoryGuard } from "./history-guard.js";
import type { FetchedRemote } from "./host-states.js";
import { mergersFor } from "./mergers.js";
import { RepoPolicy, type RepoSyncOptions } from "./policy.js";

/** git's part in the sync of one repo: `prepare`, then one `round` or more. */
export class RepoSync {
  /** `halted` where git may not be used, or where the files may not be what the user wants. */
  git: "none" | "local" | "remote" | "halted" = "none";
  readonly privateCheckout: PrivateCheckout;
  readonly checkoutSync = new CheckoutSync();
  /** What the latest round skipped. */
  skipped: Skip[] = [];
  /** Present if the remote answered. */
  fetchedRemote: FetchedRemote | undefined;
  readonly top: Path | undefined;
  readonly #checkouts = new Map<Path, Checkout>();
  readonly #history: HistoryGuard;

  constructor(
    private readonly context: Context,
    readonly repo: Repo,
    private readonly options: RepoSyncOptions,
  ) {
    this.top = isDirectory(repo.path) ? findRepoCheckout(repo.path) : undefined;
    this.privateCheckout = new PrivateCheckout(this.top ?? repo.path);
    this.#history = new HistoryGuard(context, repo);
  }

  /** The checkouts that have been opened, submodules too. */
  get checkouts(): Checkout[] {
    return [...this.#checkouts.values()];
  }

  /**
   * Finds out what has happened to the checkouts since the last sync. Call it before the status is
   * read.
   */
  async prepare(): Promise<void> {
    const { context, repo } = this;
    const records = readCheckoutRecords(context.ledger, repo);
    const inner = records.map(({ top }) => top).filter((top) => top.startsWith(`${repo.path}/`));
    await this.#orHalt(async () => {
      for (const top of new Set([...(this.top ? [this.top] : []), ...inner.filter(isCheckout)])) {
        const checkout = this.#open(top);
        finishInterruptedStep(top, repo, context.dryRun);
        if (!context.dryRun) {
          // A loss that stopped an earlier sync is checked again.
          for (const each of [top, ...findSubmodules(top)]) saveRefusedDeletion(each, undefined);
          if (isBare(repo)) fillIndex(checkout.git);
          else if (isUnfilled(checkout.git)) await fillCheckout(checkout, await this.#policy());
        }
        await this.#history.inspect(checkout);
      }
    });
  }

  /**
   * Commits, pulls, and with `pushes` pushes. Without a `status`, the repo could not be read, and
   * nothing is committed.
   */
  async round(status: Status | undefined, pushes: boolean): Promise<void> {
    const { context, repo, checkoutSync } = this;
    await this.#orHalt(async () => {
      const open = openRepoNamed(status?.wanted.open ?? [], repo.name);
      const committable = open && new Committable(context, open, this.top, status?.findings ?? []);
      await this.#history.inspectFindings(status?.findings ?? []);
      const checkouts = assignToCheckouts(repo.path, this.top, committable?.files ?? [], (top) =>
        this.#open(top),
      );
      const [first] = checkouts;
      if (!first) return;
      const unfinished = checkouts.flatMap(withNested).find(isUnfinished);
      if (unfinished) throw DotError.from(notSynced(unfinishedProblem(unfinished.top)));

      await checkoutSync.round(checkouts, await this.#policy(status, committable), pushes);
      const problems = checkoutSync.problems.map((problem) => skipFor(repo.path, problem));
      const { onlyPulls } = this.options;
      this.skipped = [...((!onlyPulls && committable?.held) || []), ...problems];
      if (!onlyPulls) committable?.warnOfIgnored();
      const { git, top } = first;
      const remote = checkoutSync.reached.get(top);
      this.git = (remote ?? readRemote(git, currentBranch(git))) ? "remote" : "local";
      this.fetchedRemote = remote && { repo, git, remote };
      if (context.dryRun) return;
      const hasPulled = (it: Path): boolean =>
        this.git === "local" || Boolean(checkoutSync.upstreamOf(it));
      this.#history.record(checkouts.flatMap(withOwnNested), hasPulled);
      if (onlyPulls) return;
      const held = committable?.held.map(({ path, reason, hint = "" }): Problem => {
        return { code: "held-back", message: `${path}: ${reason}`, hint };
      });
      saveSyncProblem(
        top,
        "push",
        [...checkoutSync.problems, ...(held ?? [])].find((it) => !isTemporary(it)),
      );
    });
  }

  async #policy(status?: Status, committable?: Committable): Promise<RepoPolicy> {
    const { context, repo, options, privateCheckout } = this;
    const layout = await loadLayout(repo.layout);
    const mergerFor = await mergersFor(layout, repo, status?.wanted);
    const input = { repo, layout, options, privateCheckout, mergerFor, status, committable };
    return new RepoPolicy(context, { ...input, history: this.#history });
  }

  #open(top: Path): Checkout {
    const known = this.#checkouts.get(top);
    if (known) return known;
    const opened = openCheckout(top, this.repo);
    // Without this setting, even `git status` rewrites the index.
    const git = opened.git.with(this.context.dryRun ? { env: { GIT_OPTIONAL_LOCKS: "0" } } : {});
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
      this.skipped = [skipFor(this.repo.path, ledgerProblem(error) ?? toProblem(error))];
    }
  }
}

function withNested(checkout: ManagedCheckout): ManagedCheckout[] {
  return [checkout, ...checkout.nested.flatMap(withNested)];
}

/** The checkout and those nested in it, except submodules, whose commit their parent chooses. */
function withOwnNested(checkout: ManagedCheckout): ManagedCheckout[] {
  const isOwn = ({ top }: Checkout): boolean =>
    !checkout.index.gitlinks.has(relativePath(top, checkout.top));
  return [checkout, ...checkout.nested.filter(isOwn).flatMap(withOwnNested)];
}

/** Whether git is halfway through a merge or rebase here, so that files may hold its markers. */
function isUnfinished({ top, index }: ManagedCheckout): boolean {
  return index.unmerged.size > 0 || quickChecks(top).isUnfinished;
}

function notSynced(problem: Problem): Problem {
  return { ...problem, message: `not synced: ${problem.message}` };
}
