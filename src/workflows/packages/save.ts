import { compare } from "../../catalog/packages/compare.js";
import { printList } from "../../catalog/packages/list.js";
import { keyOf } from "../../catalog/packages/managers.js";
import type { Installed, ManagerName } from "../../catalog/packages/package.js";
import { homeOf, listedOn, restock, type Shelf } from "../../catalog/packages/shelf.js";
import { encodeText } from "../../content/text.js";
import { packageSpansOf, recordPackages } from "../../ledger/packages.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Change, Result, Skip } from "../../model/plan.js";
import { operate } from "../operate/operate.js";
import { editEffects } from "../operate/source-edits.js";
import { draftDefaultRepo, makeDefaultRepo } from "../repo/default-repo.js";
import type { Session } from "../session/session.js";
import { type Asking, onPurpose, type Stock, takeStock } from "./asking.js";
import { findLists, type Lists, listRepos, readLists } from "./lists.js";

export interface SaveOptions extends Asking {
  readonly repo?: string | undefined;
  /** Also drop listed packages that this machine never had. */
  readonly prune?: boolean | undefined;
}

export interface Tally {
  readonly manager: ManagerName;
  readonly installed: number;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Not installed here, and still listed. */
  readonly kept: readonly string[];
}

export interface Saved extends Result {
  readonly managers: readonly Tally[];
}

export async function savePackages(session: Session, options: SaveOptions = {}): Promise<Saved> {
  // A mistyped repo or a broken manifest should not cost the wait for the managers.
  await listRepos(session, options.repo);
  const stock = await takeStock(options);
  return session.exclusive(async () => {
    const repos = await listRepos(session, options.repo);
    const first = repos[0] ?? (await draftDefaultRepo(session));
    if (repos.length === 0) await makeDefaultRepo(session, first.repo);
    return save(session, findLists(session, repos) ?? readLists(first), stock, options.prune);
  });
}

async function save(session: Session, lists: Lists, stock: Stock, prune = false): Promise<Saved> {
  const pathOf = (manager: ManagerName): Path =>
    joinPath(lists.directory, homeOf(lists.shelf, manager)?.file.name ?? "");
  const skipped: Skip[] = stock.failed.map(({ manager, message, hint }) => ({
    path: pathOf(manager),
    reason: message,
    hint,
  }));
  const wasHere = everInstalled(session);
  const answered = new Map<ManagerName, readonly Installed[]>();
  const managers: Tally[] = [];
  let { shelf } = lists;
  for (const [manager, installed] of stock.installed) {
    // Hosts may share a list, so each takes out only what it once had itself.
    const next = restock(shelf, manager, installed, (name) => prune || wasHere(manager, name));
    const tally = tallyOf(manager, installed, shelf, next);
    if (tally.installed === 0 && tally.removed.length > 1 && !prune) {
      skipped.push({
        path: pathOf(manager),
        reason: `${manager} suddenly has no packages at all`,
        hint: `if that is right, run \`dot packages save --prune --manager ${manager}\``,
      });
      continue;
    }
    shelf = next;
    managers.push(tally);
    answered.set(manager, installed);
  }
  const changes = listChanges(session, lists, shelf);
  const result = await operate(session, { changes, skipped, atomic: true });
  if (!session.dryRun) record(session, lists.repo.name, answered);
  return { ...result, managers };
}

function everInstalled({ db, host }: Session): (manager: ManagerName, name: string) => boolean {
  const spans = packageSpansOf(db, host.id);
  const keys = new Map<ManagerName, Set<string>>();
  return (manager, name) => {
    const own = (): string[] =>
      spans.filter((span) => span.manager === manager).map((span) => keyOf(manager, span.name));
    const known = keys.get(manager) ?? new Set(own());
    keys.set(manager, known);
    return known.has(keyOf(manager, name));
  };
}

function tallyOf(
  manager: ManagerName,
  installed: readonly Installed[],
  before: Shelf,
  after: Shelf,
): Tally {
  const names = (packages: readonly { name: string }[]): string[] =>
    packages.map(({ name }) => name);
  const listed = listedOn(after, manager);
  const { missing, extra } = compare(manager, listedOn(before, manager), listed);
  return {
    manager,
    installed: onPurpose(installed).length,
    added: names(extra),
    removed: names(missing),
    kept: names(compare(manager, listed, installed).missing),
  };
}

function listChanges({ inspector }: Session, lists: Lists, shelf: Shelf): Change[] {
  const before = lists.shelf.map(printList);
  return shelf.flatMap((list, index) => {
    const text = printList(list);
    if (text === before[index]) return [];
    const path = joinPath(lists.directory, list.file.name);
    const effects = editEffects(inspector, [{ path, bytes: encodeText(text, list.format) }]);
    return [{ path, action: list.exists ? "update" : "create", effects, records: [] }];
  });
}

function record(session: Session, repo: string, answered: Stock["installed"]): void {
  const snapshot = { host: session.host.id, repo, at: Date.now() };
  session.write((db) => {
    for (const [manager, installed] of answered) {
      recordPackages(db, { ...snapshot, manager }, onPurpose(installed));
    }
  });
}
