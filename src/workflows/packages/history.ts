import type { Context } from "../../engine/context.js";
import { findHost } from "../../engine/hosts/summaries.js";
import { readPackageSnapshots, readPackageSpans } from "../../ledger/packages.js";
import { comparePaths } from "../../model/paths.js";
import { chosenManagers, type QueryOptions } from "./installed.js";

export interface PackageHistoryOptions extends Pick<QueryOptions, "managers"> {
  readonly name?: string | undefined;
  readonly host?: string | undefined;
}

export interface PackageEvent {
  /** The time of the snapshot that first showed it. */
  readonly at: number;
  readonly manager: string;
  readonly name: string;
  /**
   * `found` is for a package in a manager's first snapshot, whose time of installation is unknown.
   */
  readonly event: "found" | "added" | "removed" | "changed";
  readonly version: string | null;
  readonly previous: string | null;
}

/** Newest first. */
export function packageHistory(
  context: Context,
  options: PackageHistoryOptions = {},
): PackageEvent[] {
  const host = options.host === undefined ? context.host : findHost(context, options.host);
  const managers: readonly string[] = chosenManagers(options);
  const asked = options.name?.toLowerCase();
  const spans = readPackageSpans(context.ledger, host.id).filter(
    ({ manager, name }) =>
      managers.includes(manager) && (asked === undefined || name.toLowerCase() === asked),
  );
  const firstAt = new Map(
    readPackageSnapshots(context.ledger, host.id).map((each) => [each.manager, each.firstAt]),
  );
  const events = new Map<string, PackageEvent>();
  for (const { manager, name, version: previous, until: at } of spans) {
    if (at === null) continue;
    const event = { at, manager, name, event: "removed", version: null, previous } as const;
    events.set(`${at} ${manager} ${name}`, event);
  }
  for (const { manager, name, version, since: at } of spans) {
    const key = `${at} ${manager} ${name}`;
    const ended = events.get(key);
    const event = ended ? "changed" : at === firstAt.get(manager) ? "found" : "added";
    events.set(key, { at, manager, name, event, version, previous: ended?.previous ?? null });
  }
  return [...events.values()].sort(
    (a, b) => b.at - a.at || comparePaths(a.manager, b.manager) || comparePaths(a.name, b.name),
  );
}
