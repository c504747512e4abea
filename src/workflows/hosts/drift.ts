import { type Drift, drift } from "../inspect/drift.js";
import { type InventoryEntry, inventoryEntry } from "../inspect/inventory.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import type { Selection } from "../survey/survey.js";
import { entriesOf, filterFor, type Overlap, overlapsAmong } from "./fleet.js";
import { findHost } from "./hosts.js";
import { type KnownHost, knownHosts } from "./other-hosts.js";
import { reckon } from "./reckon.js";

export interface FleetSelection extends Selection {
  /** Only this host. */
  readonly host?: string | undefined;
  /** The entries that are ok too. */
  readonly all: boolean;
}

export interface HostDrift {
  readonly host: KnownHost;
  readonly entries: readonly InventoryEntry[];
  /** Of another host's orphans only the number is known. This host's are among its entries. */
  readonly orphans: number;
}

export interface FleetDrift {
  readonly local: Drift;
  readonly hosts: readonly HostDrift[];
  readonly overlaps: readonly Overlap[];
}

/** This host as it is now, and the others as they were last heard of. */
export async function fleetDrift(session: Session, selection: FleetSelection): Promise<FleetDrift> {
  const { all, paths = [] } = selection;
  const only = selection.host === undefined ? undefined : findHost(session, selection.host);
  const repo = selection.repo === undefined ? undefined : findRepo(session, selection.repo).name;
  const wanted = await Wanted.read(session);
  // A path may be managed on other hosts alone.
  const local = await drift(session, { ...selection, wanted, lenient: true });
  reckon(session, wanted);
  const isAsked = filterFor(session, selection);
  const hosts = knownHosts(session).map((host): HostDrift => {
    if (host.self) {
      const findings = local.findings.filter(({ state }) => all || state !== "ok");
      return { host, entries: findings.map((it) => inventoryEntry(session, it)), orphans: 0 };
    }
    const which = all && (!only || only.id === host.id) ? "all" : "drifted";
    const states = paths.length > 0 ? [] : host.states.filter((it) => !repo || it.repo === repo);
    return {
      host,
      entries: entriesOf(session, [host], which).filter(isAsked),
      orphans: states.reduce((sum, { orphans }) => sum + orphans, 0),
    };
  });
  const overlaps = overlapsAmong(hosts.flatMap(({ entries }) => entries));
  return {
    local,
    hosts: hosts.filter(({ host }) => !only || host.id === only.id),
    overlaps: overlaps.filter(({ hosts }) => !only || hosts.includes(only.name)),
  };
}
