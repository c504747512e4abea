import type { Side } from "../../fleet/merge.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { type Result, skipFor } from "../../model/plan.js";
import { apply } from "../apply/apply.js";
import { isLocalEdit } from "../apply/plan.js";
import { entriesOf, type Overlap, overlapsAmong } from "../hosts/fleet.js";
import { noticeCopy, remember } from "../hosts/identity.js";
import { otherHosts } from "../hosts/other-hosts.js";
import { reckon } from "../hosts/reckon.js";
import { inventoryEntry } from "../inspect/inventory.js";
import { openUp } from "../repo/source-modes.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { type Survey, survey } from "../survey/survey.js";
import { withSecretsRenewed } from "./recipients.js";
import { type RepoSync, syncRepo } from "./repo.js";
import { announceSharing, exchangeStates, isSharing, type Shared } from "./share.js";

export interface SyncOptions {
  readonly repo?: string | undefined;
  /** Save local edits first. */
  readonly save?: boolean | undefined;
  readonly prefer?: Side | undefined;
  /** Turns publishing this host's state on or off, for good. */
  readonly share?: boolean | undefined;
}

export interface Synced extends Result {
  readonly repos: readonly (RepoSync & Shared)[];
  /** How the synced repos' files stand afterwards. */
  readonly findings: readonly Finding[];
  readonly overlaps: readonly Overlap[];
}

/** Commit, pull, push, apply what is safe, exchange host states. No lock is held over the network. */
export async function sync(session: Session, options: SyncOptions): Promise<Synced> {
  const repos = options.repo === undefined ? session.repos : [findRepo(session, options.repo)];
  if (repos.length === 0) {
    const hint = "`dot init <url>` clones yours; `dot track <file>` starts one";
    throw new DotError("no-repo", "there is no repo to sync", hint);
  }
  noticeCopy(session);
  if (options.share !== undefined && !session.dryRun) {
    remember(session, "share", options.share ? null : "no");
  }
  const saved = options.save ? [await saveEdits(session, options)] : [];

  const before = await lookBefore(session);
  const synced: RepoSync[] = [];
  for (const repo of repos) synced.push(await syncRepo(session, repo, before, options.prefer));
  const isUntouched = before && !synced.some(({ veil }) => veil.used);
  const wanted = isUntouched ? before.wanted : await Wanted.read(session);
  for (const { repo, veil } of synced) {
    const open = wanted.open.find((each) => each.repo.name === repo.name);
    if (open) openUp(veil, open);
  }

  const applied = await apply(session, { repo: options.repo, only: safeIn(synced) });
  for (const [index, each] of synced.entries())
    synced[index] = await withSecretsRenewed(session, wanted, each);
  const after = await survey(session, applied.operation === null ? { wanted } : {});
  const shared: (RepoSync & Shared)[] = [];
  for (const each of synced)
    shared.push({ ...each, ...(await share(session, after, each, options)) });
  reckon(session, after.wanted);

  const names = new Set(repos.map(({ name }) => name));
  const lost = wanted.lost.filter(({ repo }) => names.has(repo.name));
  const skipped = [
    ...lost.map(({ repo, problem }) => skipFor(repo.path, problem)),
    ...[...saved, ...synced, applied].flatMap((each) => each.skipped),
  ];
  const findings = after.findings.filter(({ repo }) => repo === null || names.has(repo));
  return {
    operation: applied.operation ?? saved[0]?.operation ?? null,
    changes: [
      ...saved.flatMap(({ changes }) => changes),
      ...synced.flatMap(({ committed }) => committed.map((path) => ({ path, action: "commit" }))),
      ...applied.changes,
    ],
    // A conflict stops both saving and applying, and is named once.
    skipped: [...new Map(skipped.map((it) => [it.path + it.reason.split(":")[0], it])).values()],
    repos: shared,
    findings,
    overlaps: overlapsWith(session, findings),
  };
}

async function saveEdits(session: Session, { repo }: SyncOptions): Promise<Result> {
  const { save } = await import("../track/save.js");
  return save(session, { repo });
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
  options: SyncOptions,
): Promise<Shared> {
  if (channel) return exchangeStates(session, surveyed, channel);
  if (session.dryRun && git === "remote" && (options.share ?? isSharing(session))) {
    announceSharing(session, repo);
  }
  return { imported: 0, published: false };
}

function overlapsWith(session: Session, findings: readonly Finding[]): Overlap[] {
  const { name } = session.host;
  const edits = findings.filter(isLocalEdit).map((finding) => inventoryEntry(name, finding));
  if (edits.length === 0) return [];
  const all = [...edits, ...entriesOf(session, otherHosts(session), "drifted")];
  return overlapsAmong(all).filter(({ hosts }) => hosts.includes(name));
}
