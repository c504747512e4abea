import { compare } from "../../catalog/packages/compare.js";
import type { Listed, ManagerName, Package } from "../../catalog/packages/package.js";
import { hasList, listedOn } from "../../catalog/packages/shelf.js";
import { currentPackages, packageSnapshotsOf } from "../../ledger/packages.js";
import { DotError } from "../../model/errors.js";
import { findHost } from "../hosts/hosts.js";
import type { OpenRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { type Asking, chosen, type Failure, takeStock } from "./asking.js";
import { findLists, type Lists, listRepos, profilesWithLists } from "./lists.js";

export interface DriftOptions extends Asking {
  readonly repo?: string | undefined;
  /** Take the lists of this profile. */
  readonly from?: string | undefined;
  /** Compare with what this host last saved. */
  readonly host?: string | undefined;
}

export interface PackageFinding extends Package {
  readonly manager: ManagerName;
  readonly state: "missing" | "extra";
}

/** What this machine is compared with. */
export type Reference =
  | { readonly type: "lists"; readonly lists: Lists; readonly own: boolean }
  | { readonly type: "host"; readonly name: string; readonly profile: string; readonly at: number };

export interface PackageDrift {
  /** Undefined if nothing was ever saved. */
  readonly reference: Reference | undefined;
  readonly findings: readonly PackageFinding[];
  readonly failed: readonly Failure[];
  /** Managers that have packages listed but are not on this machine. */
  readonly absent: readonly { readonly manager: ManagerName; readonly listed: number }[];
}

interface Expectation {
  readonly reference: Reference;
  /** Undefined for a manager of which nothing is known, and which so cannot drift. */
  listed(manager: ManagerName): readonly Listed[] | undefined;
}

export async function packageDrift(
  session: Session,
  options: DriftOptions = {},
): Promise<PackageDrift> {
  const expected = await expectationOf(session, options);
  const listed = new Map<ManagerName, readonly Listed[]>();
  for (const manager of chosen(options)) {
    const packages = expected?.listed(manager);
    if (packages) listed.set(manager, packages);
  }
  const { installed, failed } = await takeStock({ ...options, managers: [...listed.keys()] });
  const findings = [...installed].flatMap(([manager, here]): PackageFinding[] => {
    const { missing, extra } = compare(manager, listed.get(manager) ?? [], here);
    return [
      ...missing.map(({ name, from }) => ({ manager, name, from, state: "missing" as const })),
      ...extra.map(({ name }) => ({ manager, name, state: "extra" as const })),
    ];
  });
  const absent = [...listed]
    .filter(([name]) => !installed.has(name) && !failed.some(({ manager }) => manager === name))
    .map(([manager, packages]) => ({ manager, listed: packages.length }))
    .filter((each) => each.listed > 0);
  return { reference: expected?.reference, findings, failed, absent };
}

async function expectationOf(
  session: Session,
  { repo, from, host }: DriftOptions,
): Promise<Expectation | undefined> {
  const other = host === undefined ? undefined : findHost(session, host);
  const saved = other && savedBy(session, other);
  if (saved) return saved;
  const repos = await listRepos(session, repo);
  const profile = other?.profile ?? from;
  if (profile !== undefined) {
    const lists = findLists(session, repos, profile);
    if (lists) return listedIn(lists, false);
    throw other ? nothingFrom(other.name) : noListsOf(profile, profilesWithLists(repos));
  }
  // A manager that had nothing at the last save has no list, and yet is known.
  const empty = packageSnapshotsOf(session.db, session.host.id).map(({ manager }) => manager);
  const own = findLists(session, repos);
  return own ? listedIn(own, true, empty) : borrowed(session, repos);
}

function listedIn(lists: Lists, own: boolean, known: readonly string[] = []): Expectation {
  const { shelf } = lists;
  return {
    reference: { type: "lists", lists, own },
    listed: (manager) =>
      hasList(shelf, manager) || known.includes(manager) ? listedOn(shelf, manager) : undefined,
  };
}

/** A new machine whose profile is only its name takes after the one other profile, if there is one. */
function borrowed(session: Session, repos: readonly OpenRepo[]): Expectation | undefined {
  const profiles = profilesWithLists(repos);
  const own = repos[0]?.reading.profile;
  if (own === undefined || profiles.length === 0) return undefined;
  const isOpen = profiles.length === 1 && own === session.host.name;
  const lists = isOpen ? findLists(session, repos, profiles[0]) : undefined;
  if (!lists) throw noListsOf(own, profiles);
  session.reporter.note(`${own} has no package lists yet; using those of ${lists.profile}`);
  return listedIn(lists, false);
}

function savedBy(
  { db }: Session,
  { id, name, profile }: { id: string; name: string; profile: string },
): Expectation | undefined {
  const snapshots = packageSnapshotsOf(db, id);
  if (snapshots.length === 0) return undefined;
  const packages = currentPackages(db, id);
  return {
    reference: { type: "host", name, profile, at: Math.max(...snapshots.map(({ at }) => at)) },
    listed: (manager) =>
      snapshots.some((snapshot) => snapshot.manager === manager)
        ? packages.filter((each) => each.manager === manager).map(({ name }) => ({ name }))
        : undefined,
  };
}

export function nothingFrom(host: string): DotError {
  return new DotError(
    "no-packages",
    `nothing is known of the packages of ${host}`,
    `run \`dot packages save\` and \`dot sync\` on ${host}, then \`dot sync\` here`,
  );
}

function noListsOf(profile: string, others: readonly string[]): DotError {
  const elsewhere = others.length > 0 ? `; \`--from\` takes those of ${others.join(" or ")}` : "";
  return new DotError(
    "no-packages",
    `the profile ${profile} has no package lists`,
    `\`dot packages save\` writes this machine's${elsewhere}`,
  );
}
