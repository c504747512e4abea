import type { Context } from "../../engine/context.js";
import { readEntries } from "../../engine/hosts/entries.js";
import { type HostSummary, hostSummaries, readCounts } from "../../engine/hosts/summaries.js";
import { type InventoryEntry, toInventory } from "../../engine/inventory.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { type RepoStatus, repoStatus } from "../../git/status.js";
import type { Ledger } from "../../ledger/ledger.js";
import { currentPackages } from "../../ledger/packages.js";
import type { Repo } from "../../model/repo.js";
import type { StepSummary } from "../../model/setup.js";
import { type Activity, activity } from "./activity.js";

/** As `report --json` prints it. Orphans are counted in `hosts`, and never named. */
export interface Report {
  readonly generatedAt: string;
  /** The host that made it, and whose packages these are. */
  readonly host: string;
  readonly entries: readonly InventoryEntry[];
  readonly hosts: readonly ReportHost[];
  readonly setup: readonly (StepSummary & { readonly host: string })[];
  readonly repos: readonly ReportRepo[];
  readonly packages: readonly ReportPackage[];
  readonly activity?: Activity | undefined;
}

export interface ReportHost extends Omit<HostSummary, "states" | "lastSeen" | "setup"> {
  readonly lastSeen: string;
}

export interface ReportRepo extends Pick<Repo, "name" | "path" | "layout">, RepoStatus {
  /** Its entries on this host. */
  readonly files: number;
}

export interface ReportPackage {
  readonly manager: string;
  readonly name: string;
  readonly version: string | null;
}

export interface ReportOptions {
  readonly wanted: Wanted;
  readonly repo: string | undefined;
  readonly allHosts: boolean;
  /** Only the web page shows recent changes. */
  readonly withActivity: boolean;
}

export async function report(
  context: Context,
  { wanted, repo, allHosts, withActivity }: ReportOptions,
): Promise<Report> {
  const only = repo === undefined ? undefined : findRepo(context, repo);
  const status = await readStatus(context, { wanted, repo });
  const known = (await hostSummaries(context, status, only?.name)).filter(
    ({ self }) => self || allHosts,
  );
  const hosts = only ? known.flatMap((host) => narrowed(context.ledger, host, only)) : known;
  const own = toInventory(context, status.findings);
  const entries = own.concat(readEntries(context, hosts, "all"));
  const packages = currentPackages(context.ledger, context.host.id);
  return {
    generatedAt: new Date().toISOString(),
    host: context.host.name,
    entries,
    hosts: hosts.map(({ id, name, self, os, profile, lastSeen, counts }) => {
      return { id, name, self, os, profile, lastSeen: new Date(lastSeen).toISOString(), counts };
    }),
    setup: hosts.flatMap(({ name: host, setup }) => setup.map((step) => ({ host, ...step }))),
    repos: await Promise.all((only ? [only] : context.repos).map((each) => describe(each, own))),
    packages: packages.map(({ manager, name, version }) => ({ manager, name, version })),
    activity: withActivity
      ? activity(context, hosts, new Set(entries.map(({ path }) => path)))
      : undefined,
  };
}

/** A host's summary for one repo alone; none, if the host does not use that repo. */
function narrowed(ledger: Ledger, host: HostSummary, repo: Repo): HostSummary[] {
  if (host.self) return [host];
  const part = { ...host, states: host.states.filter((state) => state.repo === repo.name) };
  return part.states.length > 0 ? [{ ...part, counts: readCounts(ledger, part) }] : [];
}

async function describe(repo: Repo, entries: readonly InventoryEntry[]): Promise<ReportRepo> {
  const { name, path, layout } = repo;
  const files = entries.filter((entry) => entry.repo === name).length;
  return { name, path, layout, files, ...(await repoStatus(repo)) };
}
