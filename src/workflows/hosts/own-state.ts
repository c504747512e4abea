import { MAX_SHARED_EVENTS } from "../../fleet/state-format.js";
import { filteredAmong, uncommittedAmong } from "../../git/status.js";
import { recentVersions } from "../../ledger/host-entries.js";
import { sharedPackages } from "../../ledger/packages.js";
import { isSecretHash } from "../../ledger/secret-blobs.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import type { HostState, SharedEntry, SharedEvent } from "../../model/fleet.js";
import { isWithin, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { type Content, isContent, modeOf, sameContent } from "../../model/snapshot.js";
import { deploymentOf } from "../inspect/inventory.js";
import { bytesOf } from "../session/contents.js";
import { secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";

/** A state before it is numbered and dated. */
export type StateDraft = Omit<HostState, "sequence" | "at">;

/** All that this host tells of one repo. Nothing in it comes from any other repo. */
export async function ownState(
  session: Session,
  surveyed: Survey,
  repo: Repo,
  commit: string | null,
): Promise<StateDraft> {
  const { id, name, os } = session.host;
  const findings = surveyed.findings.filter((finding) => finding.repo === repo.name);
  const sources = findings.flatMap(({ entry }) => entry?.source ?? []);
  const [uncommitted, filtered] = [uncommittedAmong(sources, [repo]), filteredAmong(sources)];
  const entries: SharedEntry[] = [];
  for (const finding of findings) {
    const { path, state, entry, base, actual } = finding;
    if (state === "orphan" || path === "~" || (state === "ok" && !entry && !base)) continue;
    const { source, kind, method } = deploymentOf(finding);
    // A filter may be what keeps a file secret from those who can read the remote.
    const content = filtered.has(source ?? "")
      ? undefined
      : await tellable(session, finding, uncommitted);
    entries.push({
      path,
      state,
      source: (source && isWithin(source, repo.path) && relativePath(source, repo.path)) || null,
      kind,
      method,
      hash: content?.hash ?? null,
      size: content?.size ?? null,
      mode: modeOf(actual),
    });
  }
  return {
    host: { id, name, os },
    repo: repo.name,
    profile: profileFor(session, surveyed, repo),
    commit,
    orphans: findings.filter(({ state }) => state === "orphan").length,
    entries,
    events: eventsOf(session, repo, entries),
    packages: sharedPackages(session.db, id, repo.name),
  };
}

/** A hash and a size let a guess be checked, so rendered and secret content gives neither. */
async function tellable(
  { db }: Session,
  finding: Finding,
  uncommitted: ReadonlySet<Path>,
): Promise<Content | undefined> {
  const { path, entry, actual, source } = finding;
  if (entry?.origin.type !== "file" || entry.allowSecret || isEncrypted(finding)) return undefined;
  if (!isContent(actual) || isSecretHash(db, actual.hash)) return undefined;
  // Whoever reads the state can read the branch.
  if (sameContent(actual, source) && !uncommitted.has(entry.source ?? "")) return actual;
  const bytes = await bytesOf(db, actual).catch(() => undefined);
  return bytes && !(await secretSearch(db)).holdsSecret(path, bytes) ? actual : undefined;
}

/** An earlier version may have been rendered or secret, so only the present one has its hash. */
function eventsOf({ db }: Session, repo: Repo, entries: readonly SharedEntry[]): SharedEvent[] {
  const told = new Map(entries.map(({ path, hash }) => [path, hash]));
  return recentVersions(db, repo.name, MAX_SHARED_EVENTS)
    .filter(({ path }) => told.has(path))
    .map(({ path, at, event, hash, size, mode }) => {
      const content = hash === told.get(path) ? { hash, size } : { hash: null, size: null };
      return { path, at, event, mode, ...content };
    });
}

/** The name of a profile that only another repo defines is that repo's to tell. */
function profileFor({ host }: Session, { wanted }: Survey, repo: Repo): string {
  const profile = repo.profile ?? host.profile;
  const defining = wanted.open.filter(({ reading }) => reading.profiles.includes(profile));
  const isForeign = defining.length > 0 && !defining.some((each) => each.repo.name === repo.name);
  return isForeign && repo.profile === null ? host.name : profile;
}
