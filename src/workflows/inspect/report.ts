import { type RepoStatus, repoStatus } from "../../git/status.js";
import { currentPackages } from "../../ledger/packages.js";
import type { Repo } from "../../model/repo.js";
import { entriesOf } from "../hosts/fleet.js";
import { countsOf, type HostSummary, hostSummaries } from "../hosts/hosts.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import { type Activity, activity } from "./activity.js";
import { type InventoryEntry, inventoryOf } from "./inventory.js";

/** As `report --json` prints it. Orphans are counted in `hosts`, and never named. */
export interface Report {
  readonly generatedAt: string;
  /** The host that made it, and whose packages these are. */
  readonly host: string;
  readonly entries: readonly InventoryEntry[];
  readonly hosts: readonly ReportHost[];
  readonly repos: readonly ReportRepo[];
  readonly packages: readonly ReportPackage[];
  /** Only the web page shows it, so it is read when asked for. */
  activity(): Activity;
}

export interface ReportHost extends Omit<HostSummary, "states" | "lastSeen"> {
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
}

export async function report(
  session: Session,
  { wanted, repo, allHosts }: ReportOptions,
): Promise<Report> {
  const only = repo === undefined ? undefined : findRepo(session, repo);
  const surveyed = await survey(session, { wanted, repo });
  const known = (await hostSummaries(session, surveyed)).filter(({ self }) => self || allHosts);
  const hosts = only ? known.flatMap((host) => narrowed(session, host, only)) : known;
  const own = inventoryOf(session, surveyed.findings);
  const entries = own.concat(entriesOf(session, hosts, "all"));
  const packages = currentPackages(session.db, session.host.id);
  return {
    generatedAt: new Date().toISOString(),
    host: session.host.name,
    entries,
    hosts: hosts.map(({ id, name, self, os, profile, lastSeen, counts }) => {
      return { id, name, self, os, profile, lastSeen: new Date(lastSeen).toISOString(), counts };
    }),
    repos: await Promise.all((only ? [only] : session.repos).map((each) => describe(each, own))),
    packages: packages.map(({ manager, name, version }) => ({ manager, name, version })),
    activity: () => activity(session, hosts, new Set(entries.map(({ path }) => path))),
  };
}

/** A host as far as one repo goes; none, if it does not use that repo. */
function narrowed(session: Session, host: HostSummary, repo: Repo): HostSummary[] {
  if (host.self) return [host];
  const part = { ...host, states: host.states.filter((state) => state.repo === repo.name) };
  return part.states.length > 0 ? [{ ...part, counts: countsOf(session, part) }] : [];
}

async function describe(repo: Repo, entries: readonly InventoryEntry[]): Promise<ReportRepo> {
  const { name, path, layout } = repo;
  const files = entries.filter((entry) => entry.repo === name).length;
  return { name, path, layout, files, ...(await repoStatus(repo)) };
}
