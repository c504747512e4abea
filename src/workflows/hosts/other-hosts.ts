import { readOtherHosts, readStateRows, type StateRow } from "../../ledger/hosts.js";
import { groupBy } from "../../model/group-by.js";
import { comparePaths } from "../../model/paths.js";
import type { Host } from "../../model/repo.js";
import type { Session } from "../session/session.js";

export interface KnownHost extends Host {
  readonly self: boolean;
  /** By that host's clock. */
  readonly lastSeen: number;
  /** One for each repo that it has told of; none for this host. */
  readonly states: readonly StateRow[];
}

/** The other hosts, by name. Where a name is taken, the start of the id is added to it. */
export function otherHosts({ db, host: self, repos }: Session): KnownHost[] {
  const registered = new Set(repos.map(({ name }) => name));
  // What came through a repo's remote goes with that repo.
  const kept = readStateRows(db).filter(
    ({ object, repo }) => object === null || registered.has(repo),
  );
  const states = groupBy(kept, ({ host }) => host);
  const hosts = readOtherHosts(db)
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

/** This host first. */
export function knownHosts(session: Session): KnownHost[] {
  return [
    { ...session.host, self: true, lastSeen: Date.now(), states: [] },
    ...otherHosts(session),
  ];
}
