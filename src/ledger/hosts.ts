import { and, eq } from "drizzle-orm";
import type { HostState } from "../model/host-state.js";
import { type Ledger, orm } from "./connection.js";
import { inserter } from "./inserter.js";
import { forgetPackages, importPackages } from "./packages.js";
import { hostEntries, hostEvents, hostStates, otherHosts, publications } from "./schema/hosts.js";

export type OtherHost = typeof otherHosts.$inferSelect;
export type StateRow = typeof hostStates.$inferSelect;
export type Publication = typeof publications.$inferSelect;

const IMMEDIATE = { behavior: "immediate" } as const;

const insertEntry = inserter(hostEntries);
const insertEvent = inserter(hostEvents);

/** The other hosts, including the forgotten ones. */
export function readOtherHosts(ledger: Ledger): OtherHost[] {
  return orm(ledger).select().from(otherHosts).all();
}

export function readStateRows(ledger: Ledger, repo?: string): StateRow[] {
  const where = repo === undefined ? undefined : eq(hostStates.repo, repo);
  return orm(ledger).select().from(hostStates).where(where).all();
}

/** Whether a state is newer than the stored one. Only sequence numbers count, never clocks. */
export function isNewer(ledger: Ledger, repo: string, { host, sequence }: HostState): boolean {
  const known = readOtherHost(ledger, host.id);
  const latest = known?.forgotten ? known : readStateRow(ledger, host.id, repo);
  return latest === undefined || sequence > latest.sequence;
}

/** Stores a state under this host's name for the repo. Returns false if it is not newer. */
export function importState(
  ledger: Ledger,
  repo: string,
  state: HostState,
  object: string | null,
): boolean {
  const { host, profile, sequence, at, commit, orphans, entries, events, setup } = state;
  const ofThis = and(eq(hostStates.host, host.id), eq(hostStates.repo, repo));
  return orm(ledger).transaction(() => {
    if (!isNewer(ledger, repo, state)) {
      if (object) orm(ledger).update(hostStates).set({ object }).where(ofThis).run();
      return false;
    }
    if (sequence > (readOtherHost(ledger, host.id)?.sequence ?? -1)) {
      const set = { ...host, profile, sequence, lastSeen: at, forgotten: false };
      orm(ledger)
        .insert(otherHosts)
        .values(set)
        .onConflictDoUpdate({ target: otherHosts.id, set })
        .run();
    }
    deleteStates(ledger, orm(ledger).select().from(hostStates).where(ofThis).all());
    const row = { host: host.id, repo, sequence, at, commit, object, orphans, setup };
    const { stateId } = orm(ledger)
      .insert(hostStates)
      .values({ ...row, entries: entries.length })
      .returning({ stateId: hostStates.id })
      .get();
    for (const entry of entries) insertEntry(ledger, { ...entry, stateId, reported: entry.state });
    for (const event of events) insertEvent(ledger, { ...event, stateId });
    importPackages(ledger, host.id, repo, state.packages);
    return true;
  }, IMMEDIATE);
}

export function aliasHost(ledger: Ledger, id: string, alias: string): void {
  orm(ledger).update(otherHosts).set({ alias }).where(eq(otherHosts.id, id)).run();
}

export function markForgotten(ledger: Ledger, id: string): void {
  orm(ledger).transaction(() => {
    deleteStates(
      ledger,
      orm(ledger).select().from(hostStates).where(eq(hostStates.host, id)).all(),
    );
    forgetPackages(ledger, id);
    orm(ledger).update(otherHosts).set({ forgotten: true }).where(eq(otherHosts.id, id)).run();
  }, IMMEDIATE);
}

export function deleteStates(ledger: Ledger, states: readonly StateRow[]): void {
  for (const { id } of states) {
    orm(ledger).delete(hostEntries).where(eq(hostEntries.stateId, id)).run();
    orm(ledger).delete(hostEvents).where(eq(hostEvents.stateId, id)).run();
    orm(ledger).delete(hostStates).where(eq(hostStates.id, id)).run();
  }
}

/**
 * Keeps the states of a repo whose remote has changed, but forgets which git objects they came
 * from.
 */
export function detachStates(ledger: Ledger, repo: string): void {
  orm(ledger).update(hostStates).set({ object: null }).where(eq(hostStates.repo, repo)).run();
}

export function readPublication(ledger: Ledger, repo: string): Publication | undefined {
  return orm(ledger).select().from(publications).where(eq(publications.repo, repo)).get();
}

export function writePublication(ledger: Ledger, set: Publication): void {
  orm(ledger)
    .insert(publications)
    .values(set)
    .onConflictDoUpdate({ target: publications.repo, set })
    .run();
}

export function clearPublications(ledger: Ledger): void {
  orm(ledger).delete(publications).run();
}

function readOtherHost(ledger: Ledger, id: string): OtherHost | undefined {
  return orm(ledger).select().from(otherHosts).where(eq(otherHosts.id, id)).get();
}

function readStateRow(ledger: Ledger, host: string, repo: string): StateRow | undefined {
  const where = and(eq(hostStates.host, host), eq(hostStates.repo, repo));
  return orm(ledger).select().from(hostStates).where(where).get();
}
