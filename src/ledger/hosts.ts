import { and, eq } from "drizzle-orm";
import type { HostState } from "../model/fleet.js";
import { inserter } from "./inserter.js";
import type { Db } from "./open.js";
import { forgetPackages, importPackages } from "./packages.js";
import { hostEntries, hostEvents, hostStates, otherHosts, publications } from "./schema/fleet.js";

export type OtherHost = typeof otherHosts.$inferSelect;
export type StateRow = typeof hostStates.$inferSelect;
export type Publication = typeof publications.$inferSelect;

const IMMEDIATE = { behavior: "immediate" } as const;

const insertEntry = inserter(hostEntries);
const insertEvent = inserter(hostEvents);

/** Forgotten ones too. */
export function readOtherHosts(db: Db): OtherHost[] {
  return db.select().from(otherHosts).all();
}

export function readStateRows(db: Db, repo?: string): StateRow[] {
  const where = repo === undefined ? undefined : eq(hostStates.repo, repo);
  return db.select().from(hostStates).where(where).all();
}

/** Whether a state says more than the ledger knows. Only sequences count, never clocks. */
export function isNewer(db: Db, repo: string, { host, sequence }: HostState): boolean {
  const known = readOtherHost(db, host.id);
  const latest = known?.forgotten ? known : readStateRow(db, host.id, repo);
  return latest === undefined || sequence > latest.sequence;
}

/** Files a state under this host's name for the repo. Returns false if it is not newer. */
export function importState(
  db: Db,
  repo: string,
  state: HostState,
  object: string | null,
): boolean {
  const { host, profile, sequence, at, commit, orphans, entries, events } = state;
  const ofThis = and(eq(hostStates.host, host.id), eq(hostStates.repo, repo));
  return db.transaction(() => {
    if (!isNewer(db, repo, state)) {
      if (object) db.update(hostStates).set({ object }).where(ofThis).run();
      return false;
    }
    if (sequence > (readOtherHost(db, host.id)?.sequence ?? -1)) {
      const set = { ...host, profile, sequence, lastSeen: at, forgotten: false };
      db.insert(otherHosts).values(set).onConflictDoUpdate({ target: otherHosts.id, set }).run();
    }
    deleteStates(db, db.select().from(hostStates).where(ofThis).all());
    const row = { host: host.id, repo, sequence, at, commit, object, orphans };
    const { stateId } = db
      .insert(hostStates)
      .values({ ...row, entries: entries.length })
      .returning({ stateId: hostStates.id })
      .get();
    for (const entry of entries) insertEntry(db, { ...entry, stateId, reported: entry.state });
    for (const event of events) insertEvent(db, { ...event, stateId });
    importPackages(db, host.id, repo, state.packages);
    return true;
  }, IMMEDIATE);
}

export function aliasHost(db: Db, id: string, alias: string): void {
  db.update(otherHosts).set({ alias }).where(eq(otherHosts.id, id)).run();
}

export function forgetHost(db: Db, id: string): void {
  db.transaction(() => {
    deleteStates(db, db.select().from(hostStates).where(eq(hostStates.host, id)).all());
    forgetPackages(db, id);
    db.update(otherHosts).set({ forgotten: true }).where(eq(otherHosts.id, id)).run();
  }, IMMEDIATE);
}

export function deleteStates(db: Db, states: readonly StateRow[]): void {
  for (const { id } of states) {
    db.delete(hostEntries).where(eq(hostEntries.stateId, id)).run();
    db.delete(hostEvents).where(eq(hostEvents.stateId, id)).run();
    db.delete(hostStates).where(eq(hostStates.id, id)).run();
  }
}

/** After a change of remote, the states stay, but no ref there stands for them. */
export function detachStates(db: Db, repo: string): void {
  db.update(hostStates).set({ object: null }).where(eq(hostStates.repo, repo)).run();
}

export function readPublication(db: Db, repo: string): Publication | undefined {
  return db.select().from(publications).where(eq(publications.repo, repo)).get();
}

export function writePublication(db: Db, set: Publication): void {
  db.insert(publications).values(set).onConflictDoUpdate({ target: publications.repo, set }).run();
}

export function clearPublications(db: Db): void {
  db.delete(publications).run();
}

function readOtherHost(db: Db, id: string): OtherHost | undefined {
  return db.select().from(otherHosts).where(eq(otherHosts.id, id)).get();
}

function readStateRow(db: Db, host: string, repo: string): StateRow | undefined {
  const where = and(eq(hostStates.host, host), eq(hostStates.repo, repo));
  return db.select().from(hostStates).where(where).get();
}
