import type { Context } from "../../engine/context.js";
import { findOverlaps, type Overlap, readEntries } from "../../engine/hosts/entries.js";
import { detectClonedLedger, saveSetting } from "../../engine/hosts/identity.js";
import { otherHosts } from "../../engine/hosts/known-hosts.js";
import { refreshHostStates } from "../../engine/hosts/refresh-states.js";
import { inventoryEntry } from "../../engine/inventory.js";
import { readSteps, type StepStatus } from "../../engine/setup/read-steps.js";
import { readStatus, type Status } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { warnOfXdgMismatch } from "../../engine/wanted/xdg-warnings.js";
import { requireGit } from "../../git/version.js";
import { DotError } from "../../model/errors.js";
import { awaitsFetch, type Finding, isHostConflict, isLocalEdit } from "../../model/finding.js";
import { joinPath, type Path } from "../../model/paths.js";
import { joinResults, NO_CHANGES, type Result, type Skip } from "../../model/plan.js";
import { isBare } from "../../model/repo.js";
import { isDirectory } from "../../system/read.js";
import { type Edit, measureEdits } from "../drift/drift.js";
import { addMissingGit } from "../repo/default-repo.js";
import { followMovedRepos } from "../repo/find-moved.js";
import { noteUnmanagedFiles, runPostMerge, warnOfHooks } from "./after-pull.js";
import { deployArrived, hasPinned } from "./deploy-arrived.js";
import {
  announceSharing,
  exchangeStates,
  isSharing,
  receiveStates,
  type StateExchange,
} from "./host-states.js";
import { type LocalEditOptions, noteRefusedEdits, takeInEdits } from "./local-edits.js";
import type { RepoSyncOptions } from "./policy.js";
import { renewSecrets } from "./recipients.js";
import { releaseFromSources } from "./release.js";
import { RepoSync } from "./repo-sync.js";
import { syncCheckouts } from "./rounds.js";
import { summarise } from "./summary.js";

export interface SyncOptions extends LocalEditOptions, RepoSyncOptions {
  /** Turns publishing this host's state on or off, for good. */
  readonly share?: boolean | undefined;
  /** Set to false where the caller deploys what has arrived. */
  readonly deploys?: boolean | undefined;
}

/** What a sync did for one repo. */
interface SyncReport extends StateExchange, Pick<RepoSync, "repo" | "git"> {
  readonly committed: readonly Path[];
  readonly pulled: number;
  readonly pushed: number;
  readonly skipped: readonly Skip[];
}

export interface Synced extends Result {
  readonly host: string;
  readonly onlyPulls: boolean;
  readonly edits: ReadonlyMap<Finding, Edit>;
  readonly repos: readonly SyncReport[];
  /** How the synced repos' files stand afterwards. */
  readonly findings: readonly Finding[];
  readonly steps: readonly StepStatus[];
  readonly overlaps: readonly Overlap[];
}

export async function sync(context: Context, options: SyncOptions): Promise<Synced> {
  const pushes = !options.onlyPulls;

  // 1. Find the repos, and see what has happened to their checkouts since the last sync.
  const moves = await followMoves(context);
  const syncs = await prepareRepos(context, options);

  // 2. Commit and pull. If local edits are to be saved, they go in before the push.
  const takesEdits = Boolean(options.save || options.prefer);
  if (takesEdits) await syncCheckouts(context, syncs, { pushes: false });
  const saved = takesEdits ? await takeInEdits(context, syncs, options) : NO_CHANGES;
  await syncCheckouts(context, syncs, { pushes });

  // 3. Deploy what has arrived, where that overwrites no local edit.
  const { released, pulled } = await readAfterRelease(context, syncs, pushes);
  warnOfXdgMismatch(context, pulled.wanted);
  const deployed = options.deploys === false ? [] : [await deployArrived(context, syncs, pulled)];
  const applied = joinResults([released, ...deployed]);
  await finishBarePulls(context, syncs, applied, pushes);

  // 4. Encrypt again where the recipients have changed, and push that and any new pins.
  const renewed: RepoSync[] = [];
  for (const each of pushes ? syncs : []) {
    const isRenewed = await renewSecrets(context, pulled.wanted, each);
    if (isRenewed || hasPinned(applied, pulled.wanted, each)) renewed.push(each);
  }
  if (renewed.length > 0) await syncCheckouts(context, renewed, { pushes: true });

  // 5. Exchange host states.
  const isCurrent =
    applied.changes.length + applied.skipped.length + renewed.length === 0 &&
    !pulled.findings.some(awaitsFetch);
  const status = isCurrent ? pulled : await readStatus(context);
  const names = new Set(syncs.map(({ repo }) => repo.name));
  const findings = status.findings.filter(({ repo }) => repo === null || names.has(repo));
  noteRefusedEdits(context, status.findings, saved);
  const repos: SyncReport[] = [];
  for (const each of syncs) {
    warnOfHooks(context.reporter, each);
    if (pushes && !findings.some(isHostConflict)) await noteUnmanagedFiles(context, each);
    repos.push(toReport(each, await share(context, status, each, syncs, options)));
  }
  refreshHostStates(context, status.wanted);

  return {
    ...summarise(
      context,
      { moves, saved, applied, repos, findings, wanted: status.wanted },
      options,
    ),
    host: context.host.name,
    onlyPulls: !pushes,
    repos,
    findings,
    steps: (await readSteps(context, status.wanted)).filter(({ repo }) => names.has(repo.name)),
    edits: await measureEdits(context.ledger, findings),
    overlaps: overlapsWith(context, findings),
  };
}

async function followMoves(context: Context): Promise<Result[]> {
  const isAnyAway = context.repos.some(({ path }) => !isDirectory(path));
  return isAnyAway ? followMovedRepos(context, await Wanted.read(context)) : [];
}

/** Ending a conflict may leave a deletion to commit and push. */
async function readAfterRelease(
  context: Context,
  syncs: readonly RepoSync[],
  pushes: boolean,
): Promise<{ released: Result; pulled: Status }> {
  const status = await readStatus(context);
  const names = new Set(syncs.flatMap(({ repo, git }) => (git === "halted" ? [] : repo.name)));
  const findings = status.findings.filter(({ repo }) => repo !== null && names.has(repo));
  const released = await releaseFromSources(context, { ...status, findings });
  if (released.operation === null) return { released, pulled: status };
  await syncCheckouts(context, syncs, { pushes });
  return { released, pulled: await readStatus(context) };
}

/** git can fetch a bare repo's new submodules only once its `.gitmodules` is deployed. */
async function finishBarePulls(
  context: Context,
  syncs: readonly RepoSync[],
  { changes }: Result,
  pushes: boolean,
): Promise<void> {
  for (const each of syncs.filter(({ repo }) => isBare(repo))) {
    const declaration = joinPath(each.repo.target, ".gitmodules");
    if (changes.some(({ path }) => path === declaration))
      await syncCheckouts(context, [each], { pushes });
    await runPostMerge(each);
  }
}

async function prepareRepos(context: Context, options: SyncOptions): Promise<RepoSync[]> {
  const repos = options.repo === undefined ? context.repos : [findRepo(context, options.repo)];
  if (repos.length === 0) {
    const hint = "`dot init <url>` clones yours; `dot track <file>` starts one";
    throw new DotError("no-repo", "there is no repo to sync", hint);
  }
  for (const repo of repos) await addMissingGit(context, repo);
  const syncs = repos.map((repo) => new RepoSync(context, repo, options));
  if (syncs.some(({ top }) => top)) requireGit();
  detectClonedLedger(context);
  if (options.share !== undefined && !context.dryRun) {
    saveSetting(context, "share", options.share ? null : "no");
  }
  for (const each of syncs) await each.prepare();
  return syncs;
}

function toReport(
  { repo, git, skipped, checkoutSync }: RepoSync,
  shared: StateExchange,
): SyncReport {
  const { committed, pulled, pushed } = checkoutSync;
  return { repo, git, skipped, committed: [...committed], pulled, pushed, ...shared };
}

async function share(
  context: Context,
  status: Status,
  { repo, git, fetchedRemote }: RepoSync,
  all: readonly RepoSync[],
  options: SyncOptions,
): Promise<StateExchange> {
  const fetched = all.flatMap((it) => it.fetchedRemote ?? []);
  if (options.onlyPulls) {
    const imported = fetchedRemote ? receiveStates(context, fetchedRemote, fetched) : 0;
    return { imported, published: false };
  }
  if (fetchedRemote) return exchangeStates(context, status, fetchedRemote, fetched);
  if (context.dryRun && git === "remote" && (options.share ?? isSharing(context.ledger))) {
    announceSharing(context, repo);
  }
  return { imported: 0, published: false };
}

function overlapsWith(context: Context, findings: readonly Finding[]): Overlap[] {
  const { name } = context.host;
  const edits = findings.filter(isLocalEdit).map((finding) => inventoryEntry(context, finding));
  if (edits.length === 0) return [];
  const all = [...edits, ...readEntries(context, otherHosts(context), "drifted")];
  return findOverlaps(all).filter(({ hosts }) => hosts.includes(name));
}
