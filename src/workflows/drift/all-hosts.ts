import type { Context } from "../../engine/context.js";
import { filterFor, findOverlaps, type Overlap, readEntries } from "../../engine/hosts/entries.js";
import { type KnownHost, knownHosts } from "../../engine/hosts/known-hosts.js";
import { refreshHostStates } from "../../engine/hosts/refresh-states.js";
import { findHost } from "../../engine/hosts/summaries.js";
import { type InventoryEntry, inventoryEntry } from "../../engine/inventory.js";
import type { Selection } from "../../engine/status/read-status.js";
import { selectedRepoName } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { type StepSummary, summariseSteps } from "../../model/setup.js";
import { type Drift, drift } from "./drift.js";

export interface AllHostsOptions extends Selection {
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
  readonly setup: readonly StepSummary[];
}

export interface AllHostsDrift {
  readonly local: Drift;
  readonly hosts: readonly HostDrift[];
  readonly overlaps: readonly Overlap[];
}

/** This host's current drift, and the other hosts' drift at their last sync. */
export async function driftOnAllHosts(
  context: Context,
  selection: AllHostsOptions,
): Promise<AllHostsDrift> {
  const { all, paths = [] } = selection;
  const only = selection.host === undefined ? undefined : findHost(context, selection.host);
  const repo = selectedRepoName(context, selection.repo);
  const wanted = await Wanted.read(context);
  // A path may be managed on other hosts alone.
  const local = await drift(context, { ...selection, all: true, wanted, lenient: true });
  refreshHostStates(context, wanted);
  const isAsked = filterFor(context, selection);
  const hosts = knownHosts(context).map((host): HostDrift => {
    if (host.self) {
      const findings = local.findings.filter(({ state }) => all || state !== "ok");
      const entries = findings.map((it) => inventoryEntry(context, it));
      return { host, entries, orphans: 0, setup: summariseSteps(local.steps) };
    }
    const which = all && (!only || only.id === host.id) ? "all" : "drifted";
    const states = paths.length > 0 ? [] : host.states.filter((it) => !repo || it.repo === repo);
    return {
      host,
      entries: readEntries(context, [host], which).filter(isAsked),
      orphans: states.reduce((sum, { orphans }) => sum + orphans, 0),
      setup: states.flatMap(({ setup }) => setup ?? []),
    };
  });
  const overlaps = findOverlaps(hosts.flatMap(({ entries }) => entries));
  return {
    local,
    hosts: hosts.filter(({ host }) => !only || host.id === only.id),
    overlaps: overlaps.filter(({ hosts }) => !only || hosts.includes(only.name)),
  };
}
