import { readOtherHosts, readStateRows, type StateRow } from "../../ledger/hosts.js";
import { groupBy } from "../../model/group-by.js";
import { comparePaths } from "../../model/paths.js";
import type { Host } from "../../model/repo.js";
import type { Context } from "../context.js";

export interface KnownHost extends Host {
  readonly self: boolean;
  /** The time by that host's clock. */
  readonly lastSeen: number;
  /** One state for each repo that the host has published; none for this host. */
  readonly states: readonly StateRow[];
}

/** The other hosts, by name. Where a name is taken, the start of the id is added to it. */
export function otherHosts({
  ledger,
  host: self,
  repos,
}: Pick<Context, "ledger" | "host" | "repos">): KnownHost[] {
  const registered = new Set(repos.map(({ name }) => name));
  // A state that came through a repo's remote is hidden once that repo is removed.
  const kept = readStateRows(ledger).filter(
    ({ object, repo }) => object === null || registered.has(repo),
  );
  const states = groupBy(kept, ({ host }) => host);
  const hosts = readOtherHosts(ledger)
    .filter(({ id }) => states.has(id) && id !== self.id)
    .map(({ id, name, alias, os, profile, lastSeen }) => {
      const rows = states.get(id) ?? [];
      return { id, name: alias ?? name, os, profile, self: false, lastSeen, states: rows };
    });
  const uses = new Map([[self.name, 1]]);
  for (const { name } of hosts) uses.set(name, (uses.get(name) ?? 0) + 1);
  return hosts
    .map((host) =>
      uses.get(host.name) === 1 ? host : { ...host, name: `${host.name}#${host.id.slice(0, 8)}` },
    )
    .sort((a, b) => comparePaths(a.name, b.name));
}

/** All known hosts, this one first. */
export function knownHosts(context: Context): KnownHost[] {
  return [
    { ...context.host, self: true, lastSeen: Date.now(), states: [] },
    ...otherHosts(context),
  ];
}
