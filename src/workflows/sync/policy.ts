import type { Context } from "../../engine/context.js";
import type { Status } from "../../engine/status/read-status.js";
import type { Checkout } from "../../git/checkout.js";
import type { MergerFor } from "../../git/merge-file.js";
import type { Move } from "../../git/move-checkout.js";
import type { ManagedCheckout } from "../../git/nested-checkouts.js";
import type { TreeDiff } from "../../git/objects.js";
import type { PrivateCheckout } from "../../git/private-checkout.js";
import type { SyncPolicy } from "../../git/sync-checkouts.js";
import { hasUnpushedMerge, rewriteUnpushedSecrets } from "../../git/unpushed-secrets.js";
import { resolveTip, type Upstream } from "../../git/upstream.js";
import { STATES_REFSPEC } from "../../hosts/state-refs.js";
import type { Layout } from "../../layouts/layout.js";
import type { Problem } from "../../model/errors.js";
import { joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { Committable } from "./committable.js";
import { DeletionGuard } from "./deletions.js";
import type { HistoryGuard } from "./history-guard.js";
import { linkedSources, refuseUntrustedLinks } from "./links.js";

/** What one round of a sync knows about a repo. */
export interface RoundInput {
  readonly repo: Repo;
  readonly layout: Layout;
  readonly options: RepoSyncOptions;
  readonly privateCheckout: PrivateCheckout;
  readonly history: HistoryGuard;
  readonly mergerFor: MergerFor;
  /** Both are undefined if the repo could not be read. Nothing of it is committed then. */
  readonly status?: Status | undefined;
  readonly committable?: Committable | undefined;
}

export interface RepoSyncOptions {
  readonly allowDeletions?: boolean | undefined;
  readonly followRewrite?: boolean | undefined;
  /** The message for the commits. */
  readonly message?: string | undefined;
  /** Commit nothing, and send nothing to the remote. */
  readonly onlyPulls?: boolean | undefined;
}

/** dot's rules for one repo, in the order in which the git steps call them: commit, pull, push. */
export class RepoPolicy implements SyncPolicy {
  readonly host: string;
  readonly dryRun: boolean;
  readonly commits: boolean;
  readonly message: string | undefined;
  readonly followRewrite: boolean;
  readonly refspecs = [STATES_REFSPEC];
  readonly privateCheckout: PrivateCheckout;
  readonly mergerFor: MergerFor;
  readonly isLinked: (source: Path) => boolean;
  readonly #deletions: DeletionGuard;

  constructor(
    private readonly context: Context,
    private readonly input: RoundInput,
  ) {
    this.host = context.host.name;
    this.dryRun = context.dryRun;
    this.commits = !input.options.onlyPulls;
    this.message = input.options.message;
    this.followRewrite = input.options.followRewrite ?? false;
    this.privateCheckout = input.privateCheckout;
    this.mergerFor = input.mergerFor;
    this.isLinked = linkedSources(input.status);
    this.#deletions = new DeletionGuard(context, input.repo, input.layout, input.committable);
  }

  wasManaged(path: Path): boolean {
    return this.input.committable?.wasManaged(path) ?? false;
  }

  leaveOut(path: Path, problem?: Problem): void {
    this.input.committable?.leaveOut(path, problem);
  }

  async review(checkout: ManagedCheckout, names: readonly string[]): Promise<string[]> {
    const { top } = checkout;
    const { options, history, committable } = this.input;
    if (!options.allowDeletions)
      this.#deletions.checkLocal(checkout, names, history.lastSynced(top));

    const dropped = history.droppedAmong(checkout, names);
    for (const [name, problem] of dropped) this.leaveOut(joinPath(top, name), problem);
    const paths = names.filter((name) => !dropped.has(name)).map((name) => joinPath(top, name));
    const allowed = (await committable?.filterCommittable(paths)) ?? [];
    return allowed.map((path) => relativePath(path, top));
  }

  trailers(checkout: ManagedCheckout, changes: TreeDiff): string[] {
    return this.#deletions.trailers(checkout, changes);
  }

  checkFetched(checkout: Checkout, upstream: Upstream): void {
    if (!this.followRewrite) this.input.history.checkFetched(checkout, upstream);
  }

  checkIncoming(checkout: Checkout, move: Move, changes: TreeDiff): void {
    const { repo, options } = this.input;
    if (!repo.trusted) refuseUntrustedLinks(repo, checkout, changes, this.isLinked);
    if (!options.allowDeletions) this.#deletions.checkIncoming(checkout, move, changes);
  }

  /** A pull may have brought the rule that encrypts a file which this host had committed in clear. */
  async rewriteUnpushed(
    checkout: Checkout,
    upstream: Upstream,
    hasPulled: boolean,
  ): Promise<boolean> {
    const tip = resolveTip(checkout, upstream);
    if (!tip || !(hasPulled || hasUnpushedMerge(checkout, tip))) return false;
    const isEncrypted = (source: Path): boolean =>
      this.input.committable?.isEncrypted(source) ?? false;
    const paths = await rewriteUnpushedSecrets(checkout, tip, isEncrypted, this.host);
    if (paths.length === 0) return false;
    this.warn(
      `unpushed commits held ${paths.join(", ")} in clear, and were replaced by one that does not`,
    );
    return true;
  }

  warn(message: string): void {
    this.context.reporter.warn(message);
  }
}
