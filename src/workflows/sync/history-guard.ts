import { readCheckoutRecords } from "../../engine/checkout-records.js";
import type { Context } from "../../engine/context.js";
import type { Checkout } from "../../git/checkout.js";
import { holdsItem } from "../../git/conflicts.js";
import type { Upstream } from "../../git/upstream.js";
import { lookAtName } from "../../git/working-tree.js";
import type { Problem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import {
  type CheckoutHistory,
  describeRewrite,
  droppedChanges,
  readHistory,
  recordCheckouts,
  refuseToMergeDropped,
} from "./checkout-history.js";
import { keepDiscardedSaves, keepResetWork, restoreUnpushedWork } from "./unpushed-work.js";

/**
 * Keeps one sync from deploying a checkout that went backwards, and from undoing the user's rewrite
 * of its history.
 */
export class HistoryGuard {
  readonly #histories = new Map<Path, CheckoutHistory>();
  /** The checkouts that still hold files of the commits that they dropped. */
  readonly #holdingDropped = new Set<Path>();

  constructor(
    private readonly context: Context,
    private readonly repo: Repo,
  ) {}

  /**
   * Finds out what has happened to a checkout since the last sync. Call it before the status is
   * read.
   */
  async inspect(checkout: Checkout): Promise<void> {
    const { context, repo } = this;
    const record = readCheckoutRecords(context.ledger, repo).find(
      ({ top }) => top === checkout.top,
    );
    const history = readHistory(checkout, record);
    this.#histories.set(checkout.top, history);
    if (history.type === "rewritten") context.reporter.warn(describeRewrite(checkout, history));
    if (context.dryRun) return;
    if (history.type === "rewritten") await keepResetWork(context, checkout, history);
    if (history.type === "replaced")
      await restoreUnpushedWork(context, repo, checkout, history.record);
  }

  /** Call this after the status is read, and before anything is pulled. */
  async inspectFindings(findings: readonly Finding[]): Promise<void> {
    for (const [top, history] of this.#histories) {
      if (history.type !== "grown" || this.context.dryRun) continue;
      await keepDiscardedSaves(this.context, top, findings, history.since === undefined);
    }
  }

  /** The commit of the last sync, if that is not HEAD. */
  lastSynced(top: Path): string | undefined {
    const history = this.#histories.get(top);
    if (history?.type === "rewritten") return history.oldHead;
    return history?.type === "grown" ? history.since : undefined;
  }

  /** `git reset` and `git rm --cached` drop a change from history, and leave it in the working tree. */
  droppedAmong(checkout: Checkout, names: readonly string[]): Map<string, Problem> {
    const { top, filters } = checkout;
    const history = this.#histories.get(top);
    if (history?.type !== "rewritten") return new Map();
    const dropped = droppedChanges(checkout, history, history.head);
    const held = names.filter((name) => {
      const change = dropped.get(name);
      if (!change) return false;
      return change.after ? holdsItem(top, filters, name, change.after) : !lookAtName(top, name);
    });
    if (held.length > 0) this.#holdingDropped.add(top);
    else this.#holdingDropped.delete(top);
    const problem: Problem = {
      code: "rewritten",
      message: "not committed: this change was dropped from the history since the last sync",
      hint: `discard it, or commit it yourself with git in ${top}`,
    };
    return new Map(held.map((name) => [name, problem]));
  }

  checkFetched(checkout: Checkout, upstream: Upstream): void {
    const history = this.#histories.get(checkout.top);
    if (history?.type === "rewritten") refuseToMergeDropped(checkout, history, upstream);
  }

  /**
   * Records how the checkouts stand. A rewrite stays on record while a pull could still bring its
   * commits back.
   */
  record(checkouts: readonly Checkout[], hasPulled: (top: Path) => boolean): void {
    const settled = checkouts.filter(({ top }) => {
      if (this.#histories.get(top)?.type !== "rewritten") return true;
      return hasPulled(top) && !this.#holdingDropped.has(top);
    });
    recordCheckouts(this.context, this.repo, settled);
    for (const { top } of settled) this.#histories.delete(top);
  }
}
