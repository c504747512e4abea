import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planSourceEdits } from "../../engine/plan/source-edits.js";
import { readPackageSpans, recordPackages } from "../../ledger/packages.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Change, Result, Skip } from "../../model/plan.js";
import { comparePackages } from "../../packages/compare.js";
import { printList } from "../../packages/list.js";
import { keyOf } from "../../packages/managers.js";
import type { Installed, ManagerName } from "../../packages/package.js";
import { listedOn, listFor, type PackageLists, updateLists } from "../../packages/package-lists.js";
import type { Inspector } from "../../system/inspector.js";
import { encodeText } from "../../text/encoding.js";
import { draftDefaultRepo, makeDefaultRepo } from "../repo/default-repo.js";
import {
  explicitlyInstalled,
  type InstalledPackages,
  listInstalled,
  type QueryOptions,
} from "./installed.js";
import { findLists, listRepos, type ProfileLists, readLists } from "./lists.js";

export interface SavePackagesOptions extends QueryOptions {
  readonly repo?: string | undefined;
  /** Also drop listed packages that this machine never had. */
  readonly prune?: boolean | undefined;
}

export interface ManagerChanges {
  readonly manager: ManagerName;
  readonly installed: number;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Not installed here, and still listed. */
  readonly kept: readonly string[];
}

export interface Saved extends Result {
  readonly managers: readonly ManagerChanges[];
}

export async function savePackages(
  context: Context,
  options: SavePackagesOptions = {},
): Promise<Saved> {
  // The repos are checked first, so that a mistyped one is reported before the wait for the
  // managers.
  await listRepos(context, options.repo);
  const onThisHost = await listInstalled(options);
  return context.exclusive(async () => {
    const repos = await listRepos(context, options.repo);
    const first = repos[0] ?? (await draftDefaultRepo(context));
    if (repos.length === 0) await makeDefaultRepo(context, first.repo);
    return save(
      context,
      findLists(context.reporter, repos) ?? readLists(first),
      onThisHost,
      options.prune,
    );
  });
}

async function save(
  context: Context,
  lists: ProfileLists,
  onThisHost: InstalledPackages,
  prune = false,
): Promise<Saved> {
  const pathOf = (manager: ManagerName): Path =>
    joinPath(lists.directory, listFor(lists.files, manager)?.file.name ?? "");
  const skipped: Skip[] = onThisHost.failed.map(({ manager, message, hint }) => ({
    path: pathOf(manager),
    reason: message,
    hint,
  }));
  const wasHere = everInstalled(context);
  const answered = new Map<ManagerName, readonly Installed[]>();
  const managers: ManagerChanges[] = [];
  let packageLists = lists.files;
  for (const [manager, installed] of onThisHost.installed) {
    // Hosts may share a list, so each removes only the packages that it once had itself.
    const next = updateLists(
      packageLists,
      manager,
      installed,
      (name) => prune || wasHere(manager, name),
    );
    const tally = summariseChanges(manager, installed, packageLists, next);
    if (tally.installed === 0 && tally.removed.length > 1 && !prune) {
      skipped.push({
        path: pathOf(manager),
        reason: `${manager} suddenly has no packages at all`,
        hint: `if that is right, run \`dot packages save --prune --manager ${manager}\``,
      });
      continue;
    }
    packageLists = next;
    managers.push(tally);
    answered.set(manager, installed);
  }
  const changes = listChanges(context.inspector, lists, packageLists);
  const result = await executePlan(context, { changes, skipped, atomic: true });
  if (!context.dryRun) record(context, lists.repo.name, answered);
  return { ...result, managers };
}

function everInstalled({
  ledger,
  host,
}: Pick<Context, "ledger" | "host">): (manager: ManagerName, name: string) => boolean {
  const spans = readPackageSpans(ledger, host.id);
  const keys = new Map<ManagerName, Set<string>>();
  return (manager, name) => {
    const own = (): string[] =>
      spans.filter((span) => span.manager === manager).map((span) => keyOf(manager, span.name));
    const known = keys.get(manager) ?? new Set(own());
    keys.set(manager, known);
    return known.has(keyOf(manager, name));
  };
}

function summariseChanges(
  manager: ManagerName,
  installed: readonly Installed[],
  before: PackageLists,
  after: PackageLists,
): ManagerChanges {
  const names = (packages: readonly { name: string }[]): string[] =>
    packages.map(({ name }) => name);
  const listed = listedOn(after, manager);
  const { missing, extra } = comparePackages(manager, listedOn(before, manager), listed);
  return {
    manager,
    installed: explicitlyInstalled(installed).length,
    added: names(extra),
    removed: names(missing),
    kept: names(comparePackages(manager, listed, installed).missing),
  };
}

function listChanges(
  inspector: Inspector,
  lists: ProfileLists,
  packageLists: PackageLists,
): Change[] {
  const before = lists.files.map(printList);
  return packageLists.flatMap((list, index) => {
    const text = printList(list);
    if (text === before[index]) return [];
    const path = joinPath(lists.directory, list.file.name);
    const effects = planSourceEdits(inspector, [{ path, bytes: encodeText(text, list.format) }]);
    return [{ path, action: list.exists ? "update" : "create", effects, records: [] }];
  });
}

function record(context: Context, repo: string, answered: InstalledPackages["installed"]): void {
  const snapshot = { host: context.host.id, repo, at: Date.now() };
  context.write((ledger) => {
    for (const [manager, installed] of answered) {
      recordPackages(ledger, { ...snapshot, manager }, explicitlyInstalled(installed));
    }
  });
}
