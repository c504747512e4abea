import { type HostEntry, readHostEntries } from "../../ledger/host-entries.js";
import { groupBy } from "../../model/group-by.js";
import { formatMode } from "../../model/mode.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { type InventoryEntry, inventoryOf } from "../inspect/inventory.js";
import { findRepo } from "../session/repos.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { type Selection, survey } from "../survey/survey.js";
import { type HostSummary, hostSummaries } from "./hosts.js";
import type { KnownHost } from "./other-hosts.js";

export interface Fleet {
  /** This host first. Their names are unique, and their counts are of everything. */
  readonly hosts: readonly HostSummary[];
  /** Of every host, in the order of `hosts` and then by path. */
  readonly entries: readonly InventoryEntry[];
}

/** One file with different edits on several hosts: whichever is saved second will conflict. */
export interface Overlap {
  readonly path: Path;
  readonly hosts: readonly string[];
}

/** Every host and everything that each manages, from the ledger alone. */
export async function fleet(session: Session, selection: Selection = {}): Promise<Fleet> {
  const surveyed = await survey(session);
  const hosts = await hostSummaries(session, surveyed);
  const isAsked = filterFor(session, selection);
  const own = inventoryOf(session, surveyed.findings);
  return { hosts, entries: [...own, ...entriesOf(session, hosts, "all")].filter(isAsked) };
}

/** What other hosts have told of their files, as `reckon` last brought it up to date. */
export function entriesOf(
  session: Session,
  hosts: readonly KnownHost[],
  which: "all" | "drifted",
): InventoryEntry[] {
  const roots = new Map(session.repos.map(({ name, path }) => [name, path]));
  return hosts.flatMap(({ name, states }) =>
    states
      .flatMap(({ id, repo }) =>
        readHostEntries(session.db, [id], which).map((row) =>
          asRow(name, repo, roots.get(repo), row),
        ),
      )
      .sort((a, b) => comparePaths(a.path, b.path)),
  );
}

export function filterFor(
  session: Session,
  { paths = [], repo }: Selection,
): (entry: Pick<InventoryEntry, "path" | "repo">) => boolean {
  const scope = new Scope(paths.map(typedPath));
  const name = repo === undefined ? undefined : findRepo(session, repo).name;
  return (entry) => scope.has(entry.path) && (name === undefined || entry.repo === name);
}

export function overlapsAmong(entries: readonly InventoryEntry[]): Overlap[] {
  const edited = entries.filter(({ state }) => state === "modified" || state === "conflict");
  const edits = groupBy(edited, ({ path }) => path);
  // Without a hash, two edits cannot be shown to be the same.
  return [...edits]
    .filter(([, each]) => new Set(each.map(({ hash, host }) => hash ?? host)).size > 1)
    .map(([path, each]) => ({ path, hosts: each.map(({ host }) => host) }));
}

/** A source is named as this host's checkout has it, where there is one. */
function asRow(host: string, repo: string, root: Path | undefined, row: HostEntry): InventoryEntry {
  const { path, state, source, kind, method, hash, size, mode } = row;
  return {
    host,
    path,
    state,
    repo,
    source: root && source ? joinPath(root, source) : source,
    kind,
    method,
    hash,
    size,
    mode: mode === null ? null : formatMode(mode),
  };
}
