import type { Context } from "../../engine/context.js";
import { findHost } from "../../engine/hosts/summaries.js";
import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import type { Ledger } from "../../ledger/ledger.js";
import { currentPackages, readPackageSnapshots } from "../../ledger/packages.js";
import { DotError } from "../../model/errors.js";
import { comparePackages } from "../../packages/compare.js";
import type { Listed, ManagerName, Package } from "../../packages/package.js";
import { hasList, listedOn } from "../../packages/package-lists.js";
import { chosenManagers, type Failure, listInstalled, type QueryOptions } from "./installed.js";
import { findLists, listRepos, type ProfileLists, profilesWithLists } from "./lists.js";

export interface PackageDriftOptions extends QueryOptions {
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
  | { readonly type: "lists"; readonly lists: ProfileLists; readonly own: boolean }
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
  context: Context,
  options: PackageDriftOptions = {},
): Promise<PackageDrift> {
  const expected = await readExpectation(context, options);
  const listed = new Map<ManagerName, readonly Listed[]>();
  for (const manager of chosenManagers(options)) {
    const packages = expected?.listed(manager);
    if (packages) listed.set(manager, packages);
  }
  const { installed, failed } = await listInstalled({ ...options, managers: [...listed.keys()] });
  const findings = [...installed].flatMap(([manager, here]): PackageFinding[] => {
    const { missing, extra } = comparePackages(manager, listed.get(manager) ?? [], here);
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

async function readExpectation(
  context: Context,
  { repo, from, host }: PackageDriftOptions,
): Promise<Expectation | undefined> {
  const other = host === undefined ? undefined : findHost(context, host);
  const saved = other && savedBy(context.ledger, other);
  if (saved) return saved;
  const repos = await listRepos(context, repo);
  const profile = other?.profile ?? from;
  if (profile !== undefined) {
    const lists = findLists(context.reporter, repos, profile);
    if (lists) return listedIn(lists, false);
    throw other ? noPackagesError(other.name) : noListsError(profile, profilesWithLists(repos));
  }
  // A manager that had nothing at the last save has no list, and yet is known.
  const empty = readPackageSnapshots(context.ledger, context.host.id).map(({ manager }) => manager);
  const own = findLists(context.reporter, repos);
  return own ? listedIn(own, true, empty) : fromOtherProfile(context, repos);
}

function listedIn(lists: ProfileLists, own: boolean, known: readonly string[] = []): Expectation {
  const { files } = lists;
  return {
    reference: { type: "lists", lists, own },
    listed: (manager) =>
      hasList(files, manager) || known.includes(manager) ? listedOn(files, manager) : undefined,
  };
}

/**
 * A new machine whose profile is only its name uses the lists of the one other profile, if there is
 * exactly one.
 */
function fromOtherProfile(context: Context, repos: readonly OpenRepo[]): Expectation | undefined {
  const profiles = profilesWithLists(repos);
  const own = repos[0]?.contents.profile;
  if (own === undefined || profiles.length === 0) return undefined;
  const usesOther = profiles.length === 1 && own === context.host.name;
  const lists = usesOther ? findLists(context.reporter, repos, profiles[0]) : undefined;
  if (!lists) throw noListsError(own, profiles);
  context.reporter.note(`${own} has no package lists yet; using those of ${lists.profile}`);
  return listedIn(lists, false);
}

function savedBy(
  ledger: Ledger,
  { id, name, profile }: { id: string; name: string; profile: string },
): Expectation | undefined {
  const snapshots = readPackageSnapshots(ledger, id);
  if (snapshots.length === 0) return undefined;
  const packages = currentPackages(ledger, id);
  return {
    reference: { type: "host", name, profile, at: Math.max(...snapshots.map(({ at }) => at)) },
    listed: (manager) =>
      snapshots.some((snapshot) => snapshot.manager === manager)
        ? packages.filter((each) => each.manager === manager).map(({ name }) => ({ name }))
        : undefined,
  };
}

export function noPackagesError(host: string): DotError {
  return new DotError(
    "no-packages",
    `nothing is known of the packages of ${host}`,
    `run \`dot packages save\` and \`dot sync\` on ${host}, then \`dot sync\` here`,
  );
}

function noListsError(profile: string, others: readonly string[]): DotError {
  const elsewhere = others.length > 0 ? `; \`--from\` takes those of ${others.join(" or ")}` : "";
  return new DotError(
    "no-packages",
    `the profile ${profile} has no package lists`,
    `\`dot packages save\` writes this machine's${elsewhere}`,
  );
}
