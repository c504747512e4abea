import { filteredAmong, uncommittedAmong } from "../../git/status.js";
import { MAX_SHARED_EVENTS } from "../../hosts/state-format.js";
import { recentVersions } from "../../ledger/host-entries.js";
import type { Ledger } from "../../ledger/ledger.js";
import { sharedPackages } from "../../ledger/packages.js";
import { isSecretHash } from "../../ledger/secret-blobs.js";
import { isKeptAsIs } from "../../model/entry.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import type { HostState, SharedEntry, SharedEvent } from "../../model/host-state.js";
import { isWithin, type Path, relativePath } from "../../model/paths.js";
import { type Host, type Repo, sourceRoot } from "../../model/repo.js";
import { summariseSteps } from "../../model/setup.js";
import { type Content, isContent, modeOf, sameContent } from "../../model/snapshot.js";
import { loadBytes } from "../blob-store.js";
import type { Context } from "../context.js";
import { describeDeployment } from "../inventory.js";
import { secretSearch } from "../secrets/search.js";
import { readSteps } from "../setup/read-steps.js";
import type { Status } from "../status/read-status.js";

/** A state before it is numbered and dated. */
export type StateDraft = Omit<HostState, "sequence" | "at">;

/** The state that this host publishes for one repo. Nothing in it comes from any other repo. */
export async function ownState(
  context: Context,
  status: Status,
  repo: Repo,
  commit: string | null,
): Promise<StateDraft> {
  const { id, name, os } = context.host;
  const findings = status.findings.filter((finding) => finding.repo === repo.name);
  const sources = findings.flatMap(({ entry }) => entry?.source ?? []);
  const [uncommitted, filtered] = [uncommittedAmong(sources, [repo]), filteredAmong(sources)];
  const root = sourceRoot(repo);
  const entries: SharedEntry[] = [];
  for (const finding of findings) {
    const { path, state, entry, base, actual } = finding;
    if (state === "orphan" || path === "~" || (state === "ok" && !entry && !base)) continue;
    const { source, kind, method } = describeDeployment(finding);
    // A git filter may be encrypting this file, so its hash is not published.
    const content =
      source && filtered.has(source)
        ? undefined
        : await shareableContent(context.ledger, finding, uncommitted);
    entries.push({
      path,
      state,
      source: (source && isWithin(source, root) && relativePath(source, root)) || null,
      kind,
      method,
      hash: content?.hash ?? null,
      size: content?.size ?? null,
      mode: modeOf(actual),
    });
  }
  const setup = summariseSteps(await readSteps(context, status.wanted, repo.name));
  return {
    host: { id, name, os },
    repo: repo.name,
    profile: profileFor(context.host, status, repo),
    commit,
    orphans: findings.filter(({ state }) => state === "orphan").length,
    entries,
    events: readEvents(context.ledger, repo, entries),
    packages: sharedPackages(context.ledger, id, repo.name),
    setup: setup.length > 0 ? setup : undefined,
  };
}

/**
 * The content whose hash and size may be published. They would let someone check a guess, so
 * rendered and secret content has neither.
 */
async function shareableContent(
  ledger: Ledger,
  finding: Finding,
  uncommitted: ReadonlySet<Path>,
): Promise<Content | undefined> {
  const { path, state, entry, actual, source } = finding;
  if (entry?.origin.type === "download")
    return state === "ok" && isContent(actual) && !entry.part ? actual : undefined;
  const isPlain = !!entry && isKeptAsIs(entry.origin);
  if (!isPlain || entry.allowSecret || isEncrypted(finding)) return undefined;
  if (!isContent(actual) || isSecretHash(ledger, actual.hash)) return undefined;
  // Anyone who can read the state can also read the committed source.
  if (sameContent(actual, source) && !(entry.source && uncommitted.has(entry.source)))
    return actual;
  const bytes = await loadBytes(ledger, actual).catch(() => undefined);
  return bytes && !(await secretSearch(ledger)).holdsSecret(path, bytes) ? actual : undefined;
}

/**
 * The history to publish. An earlier version may have been rendered or secret, so only the current
 * one has a hash.
 */
function readEvents(ledger: Ledger, repo: Repo, entries: readonly SharedEntry[]): SharedEvent[] {
  const hashes = new Map(entries.map(({ path, hash }) => [path, hash]));
  return recentVersions(ledger, repo.name, MAX_SHARED_EVENTS)
    .filter(({ path }) => hashes.has(path))
    .map(({ path, at, event, hash, size, mode }) => {
      const content = hash === hashes.get(path) ? { hash, size } : { hash: null, size: null };
      return { path, at, event, mode, ...content };
    });
}

/** The profile name to publish. A profile that only another repo defines is not revealed here. */
function profileFor(host: Host, { wanted }: Status, repo: Repo): string {
  const profile = repo.profile ?? host.profile;
  const defining = wanted.open.filter(({ contents }) => contents.profiles.includes(profile));
  const isForeign = defining.length > 0 && !defining.some((each) => each.repo.name === repo.name);
  return isForeign && repo.profile === null ? host.name : profile;
}
