import { type HostEntry, readHostEntries } from "../../ledger/host-entries.js";
import { groupBy } from "../../model/group-by.js";
import { formatMode } from "../../model/mode.js";
import { PathScope } from "../../model/path-scope.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import type { Context } from "../context.js";
import { type InventoryEntry, toInventory } from "../inventory.js";
import { resolveTypedPath } from "../resolve-path.js";
import { readStatus, type Selection } from "../status/read-status.js";
import { selectedRepoName } from "../wanted/open-repos.js";
import type { KnownHost } from "./known-hosts.js";
import { type HostSummary, hostSummaries } from "./summaries.js";

export interface AllHosts {
  /** This host comes first. The names are unique, and the counts ignore the selection. */
  readonly hosts: readonly HostSummary[];
  /** The entries of all hosts, in the order of `hosts` and then by path. */
  readonly entries: readonly InventoryEntry[];
}

/** One file with different edits on several hosts: whichever is saved second will conflict. */
export interface Overlap {
  readonly path: Path;
  readonly hosts: readonly string[];
}

/** Every host and everything that each manages, from the ledger alone. */
export async function readAllHosts(context: Context, selection: Selection = {}): Promise<AllHosts> {
  const status = await readStatus(context);
  const hosts = await hostSummaries(context, status);
  const isAsked = filterFor(context, selection);
  const own = toInventory(context, status.findings);
  return { hosts, entries: [...own, ...readEntries(context, hosts, "all")].filter(isAsked) };
}

/** The entries that other hosts have published, as `refreshHostStates` last updated them. */
export function readEntries(
  context: Context,
  hosts: readonly KnownHost[],
  which: "all" | "drifted",
): InventoryEntry[] {
  const roots = new Map(context.repos.map(({ name, path }) => [name, path]));
  return hosts.flatMap(({ name, states }) =>
    states
      .flatMap(({ id, repo }) =>
        readHostEntries(context.ledger, [id], which).map((row) =>
          asRow(name, repo, roots.get(repo), row),
        ),
      )
      .sort((a, b) => comparePaths(a.path, b.path)),
  );
}

export function filterFor(
  context: Context,
  { paths = [], repo }: Selection,
): (entry: Pick<InventoryEntry, "path" | "repo">) => boolean {
  const scope = new PathScope(paths.map(resolveTypedPath));
  const name = selectedRepoName(context, repo);
  return (entry) => scope.has(entry.path) && (name === undefined || entry.repo === name);
}

export function findOverlaps(entries: readonly InventoryEntry[]): Overlap[] {
  const edited = entries.filter(({ state }) => state === "modified" || state === "conflict");
  const edits = groupBy(edited, ({ path }) => path);
  // Without a hash, two edits cannot be shown to be the same.
  return [...edits]
    .filter(([, each]) => new Set(each.map(({ hash, host }) => hash ?? host)).size > 1)
    .map(([path, each]) => ({ path, hosts: each.map(({ host }) => host) }));
}

/** A source is given as a path in this host's checkout, if this host has one. */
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
