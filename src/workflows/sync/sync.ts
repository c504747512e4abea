import { isDirectory } from "../../disk/read.js";
import { keptMoving } from "../../git/exchange.js";
import { requireGit } from "../../git/version.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import type { Path } from "../../model/paths.js";
import { joinResults, type Result, type Skip, skipFor } from "../../model/plan.js";
import { apply } from "../apply/apply.js";
import { isLocalEdit } from "../apply/plan.js";
import { entriesOf, type Overlap, overlapsAmong } from "../hosts/fleet.js";
import { noticeCopy, remember } from "../hosts/identity.js";
import { otherHosts } from "../hosts/other-hosts.js";
import { reckon } from "../hosts/reckon.js";
import { inventoryEntry } from "../inspect/inventory.js";
import { followMovedRepos } from "../repo/follow.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { type Survey, survey } from "../survey/survey.js";
import { finishPulls, noteWhatIsLeft } from "./after-pull.js";
import { type EditOptions, noteRefusedEdits, takeInEdits } from "./local-edits.js";
import { renewSecrets } from "./recipients.js";
import { RepoSync, type RepoSyncOptions } from "./repo.js";
import { announceSharing, exchangeStates, isSharing, type Shared } from "./share.js";

const MAX_ROUNDS = 6;

export interface SyncOptions extends EditOptions, RepoSyncOptions {
  /** Turns publishing this host's state on or off, for good. */
  readonly share?: boolean | undefined;
}

/** What a sync did for one repo. */
export interface SyncedRepo extends Shared, Pick<RepoSync, "repo" | "git"> {
  readonly committed: readonly Path[];
  readonly pulled: number;
  readonly pushed: number;
  readonly skipped: readonly Skip[];
}

export interface Synced extends Result {
  readonly repos: readonly SyncedRepo[];
  /** How the synced repos' files stand afterwards. */
  readonly findings: readonly Finding[];
  readonly overlaps: readonly Overlap[];
}

/** Commit, pull, save, push, apply what is safe, exchange host states. */
export async function sync(session: Session, options: SyncOptions): Promise<Synced> {
  const isAnyAway = session.repos.some(({ path }) => !isDirectory(path));
  const moves = isAnyAway ? await followMovedRepos(session, await Wanted.read(session)) : [];
  const repos = options.repo === undefined ? session.repos : [findRepo(session, options.repo)];
  if (repos.length === 0) {
    const hint = "`dot init <url>` clones yours; `dot track <file>` starts one";
    throw new DotError("no-repo", "there is no repo to sync", hint);
  }
  const syncs = repos.map((repo) => new RepoSync(session, repo, options));
  if (syncs.some(({ top }) => top)) requireGit();
  noticeCopy(session);
  if (options.share !== undefined && !session.dryRun) {
    remember(session, "share", options.share ? null : "no");
  }

  for (const each of syncs) await each.prepare();
  const takesEdits = Boolean(options.save || options.prefer);
  let wanted = await exchangeAll(session, syncs, !takesEdits);
  const saved = takesEdits ? await takeInEdits(session, syncs, options) : joinResults([]);
  if (takesEdits) wanted = await exchangeAll(session, syncs, true);
  const applied = await apply(session, { repo: options.repo, only: safeIn(syncs) });
  for (const each of syncs) {
    if (await renewSecrets(session, wanted, each)) await exchangeAll(session, [each], true);
  }

  const after = await survey(session);
  const names = new Set(repos.map(({ name }) => name));
  const findings = after.findings.filter(({ repo }) => repo === null || names.has(repo));
  noteRefusedEdits(session, after.findings, saved);
  const reports: SyncedRepo[] = [];
  for (const each of syncs) {
    if (!findings.some(({ hostConflict }) => hostConflict)) await noteWhatIsLeft(session, each);
    reports.push(reportOf(each, await share(session, after, each, syncs, options)));
  }
  reckon(session, after.wanted);

  const lost = wanted.lost.filter(({ repo }) => names.has(repo.name));
  const skipped = [
    ...lost.map(({ repo, problem }) => skipFor(repo.path, problem)),
    ...[saved, ...syncs, applied].flatMap((each) => each.skipped),
    ...findings.flatMap(({ path, hostConflict }) => (hostConflict ? hostConflictSkip(path) : [])),
  ];
  return {
    operation: applied.operation ?? saved.operation,
    changes: [
      ...joinResults([...moves, saved]).changes,
      ...reports.flatMap(({ committed }) => committed.map((path) => ({ path, action: "commit" }))),
      ...applied.changes,
    ],
    skipped: withoutRepeats(
      session.dryRun ? asPlanned(skipped, saved, after.wanted, options) : skipped,
    ),
    repos: reports,
    findings,
    overlaps: overlapsWith(session, findings),
  };
}

/**
 * Returns the repos as they are afterwards. A merge is pushed in a further round, once it has been
 * read.
 */
async function exchangeAll(
  session: Session,
  syncs: readonly RepoSync[],
  pushes: boolean,
): Promise<Wanted> {
  for (let due = syncs, round = 1; ; round++) {
    const before = await lookBefore(session);
    for (const each of due) await each.exchange(before, pushes);
    const isUntouched = before && !due.some(({ veil }) => veil.used);
    const wanted = isUntouched ? before.wanted : await finishPulls(session, due);
    due = due.filter(({ git, exchanged }) => git !== "halted" && exchanged.needsAnotherRound);
    if (due.length > 0 && round < MAX_ROUNDS) continue;
    for (const { repo, skipped } of due) skipped.push(skipFor(repo.path, keptMoving(repo.path)));
    return wanted ?? Wanted.read(session);
  }
}

function reportOf({ repo, git, skipped, exchanged }: RepoSync, shared: Shared): SyncedRepo {
  const { committed, pulled, pushed } = exchanged;
  return { repo, git, skipped, committed: [...committed], pulled, pushed, ...shared };
}

/**
 * A dry run has settled nothing and has not asked the remote, so it goes by its plan and by the
 * last sync.
 */
function asPlanned(
  skipped: readonly Skip[],
  saved: Result,
  { open }: Wanted,
  options: SyncOptions,
): Skip[] {
  const settled = new Set(saved.changes.map(({ path }) => path));
  const stuck = open.flatMap(({ repo, git }) => {
    const code = git?.problem?.code;
    const stops =
      (code === "rewritten" && !options.followRewrite) ||
      (code === "deletions" && !options.allowDeletions);
    return git?.problem && stops ? skipFor(repo.path, git.problem) : [];
  });
  return [...stuck, ...skipped.filter(({ path }) => !settled.has(path))];
}

/** A conflict stops both saving and applying, and is named once. */
function withoutRepeats(skipped: readonly Skip[]): Skip[] {
  const key = ({ path, reason }: Skip): string =>
    path + (reason.startsWith("conflict") ? "" : reason);
  return [...new Map(skipped.map((it) => [key(it), it])).values()];
}

/**
 * Records linked files before a pull changes them. A manifest that cannot be read must not stop
 * the pull that may mend it; if it stays broken, the next reading says so.
 */
async function lookBefore(session: Session): Promise<Survey | undefined> {
  try {
    return await survey(session, { orphans: false });
  } catch (error) {
    if (error instanceof DotError && !session.dryRun) return undefined;
    throw error;
  }
}

/** Of local edits only a conflict is let through, for `apply` to refuse and name. */
function safeIn(synced: readonly RepoSync[]): (finding: Finding) => boolean {
  const deployed = synced.filter(({ repo, git }) => repo.trusted && git !== "halted");
  const names = new Set(deployed.map(({ repo }) => repo.name));
  return (finding) => {
    const { repo, state } = finding;
    if (repo === null || !names.has(repo) || state === "missing" || state === "error") return false;
    return state === "conflict" || !isLocalEdit(finding);
  };
}

async function share(
  session: Session,
  surveyed: Survey,
  { repo, git, channel }: RepoSync,
  all: readonly RepoSync[],
  options: SyncOptions,
): Promise<Shared> {
  if (channel)
    return exchangeStates(
      session,
      surveyed,
      channel,
      all.flatMap((it) => it.channel ?? []),
    );
  if (session.dryRun && git === "remote" && (options.share ?? isSharing(session))) {
    announceSharing(session, repo);
  }
  return { imported: 0, published: false };
}

function overlapsWith(session: Session, findings: readonly Finding[]): Overlap[] {
  const { name } = session.host;
  const edits = findings.filter(isLocalEdit).map((finding) => inventoryEntry(session, finding));
  if (edits.length === 0) return [];
  const all = [...edits, ...entriesOf(session, otherHosts(session), "drifted")];
  return overlapsAmong(all).filter(({ hosts }) => hosts.includes(name));
}
