import { and, desc, eq, exists, inArray, ne, type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { SharedEvent, SharedState } from "../model/fleet.js";
import type { Path } from "../model/paths.js";
import { type Db, prepared } from "./open.js";
import { listOf } from "./references.js";
import { entries, versions } from "./schema/core.js";
import { hostEntries, hostEvents, hostStates } from "./schema/fleet.js";

export type HostEntry = typeof hostEntries.$inferSelect;

/** Spelled as in the partial index: with a bound value SQLite would not use it. */
const DRIFTED = sql`${hostEntries.state} <> 'ok'`;

function among(column: SQLiteColumn, values: readonly (string | number)[]): SQL {
  return sql`${column} in ${listOf(values)}`;
}

const entriesOfState = prepared((db) => {
  const ofState = eq(hostEntries.stateId, sql.placeholder("stateId"));
  return {
    all: db.select().from(hostEntries).where(ofState).prepare(),
    drifted: db.select().from(hostEntries).where(and(ofState, DRIFTED)).prepare(),
  };
});

/** The entries of some states. Asking for the drifted alone reads no others. */
export function readHostEntries(
  db: Db,
  states: readonly number[],
  which: "all" | "drifted",
): HostEntry[] {
  return states.flatMap((stateId) => entriesOfState(db)[which].all({ stateId }));
}

export function entriesFromSources(db: Db, state: number, sources: readonly string[]): HostEntry[] {
  if (sources.length === 0) return [];
  const where = and(eq(hostEntries.stateId, state), among(hostEntries.source, sources));
  return db.select().from(hostEntries).where(where).all();
}

/** Entries that were clean at a version which this host once had, and has since moved on from. */
export function entriesAtEarlierVersions(db: Db, state: number, repo: Path): HostEntry[] {
  const { path, hash, source, stateId, reported } = hostEntries;
  const movedOn = and(
    eq(entries.path, path),
    ne(entries.hash, hash),
    eq(entries.source, sql`${`${repo}/`} || ${source}`),
  );
  const hadIt = and(eq(versions.path, path), eq(versions.hash, hash));
  const where = and(
    eq(stateId, state),
    eq(reported, "ok"),
    exists(db.select().from(entries).where(movedOn)),
    exists(db.select().from(versions).where(hadIt)),
  );
  return db.select().from(hostEntries).where(where).all();
}

const setState = prepared((db) =>
  db
    .update(hostEntries)
    .set({ state: sql`${sql.placeholder("state")}` })
    .where(
      and(
        eq(hostEntries.stateId, sql.placeholder("stateId")),
        eq(hostEntries.path, sql.placeholder("path")),
      ),
    )
    .prepare(),
);

/** Puts every entry of a state back to what its host reported, except for `revised`. */
export function reviseEntries(
  db: Db,
  stateId: number,
  reckonedAt: string | null,
  revised: readonly { readonly path: Path; readonly state: SharedState }[],
): void {
  db.update(hostEntries)
    .set({ state: sql`${hostEntries.reported}` })
    .where(and(eq(hostEntries.stateId, stateId), DRIFTED))
    .run();
  for (const { path, state } of revised) setState(db).run({ stateId, path, state });
  db.update(hostStates).set({ reckonedAt }).where(eq(hostStates.id, stateId)).run();
}

/** The sources, relative to the repo, that any of these states has an entry for. */
export function sourcesInUse(db: Db, states: readonly number[]): string[] {
  const rows = db
    .selectDistinct({ source: hostEntries.source })
    .from(hostEntries)
    .where(and(among(hostEntries.stateId, states), ne(hostEntries.reported, "leftover")));
  return rows.all().flatMap(({ source }) => source ?? []);
}

export function readHostEvents(
  db: Db,
  states: readonly number[],
  path: Path,
): (SharedEvent & { stateId: number })[] {
  const where = and(among(hostEvents.stateId, states), eq(hostEvents.path, path));
  return db.select().from(hostEvents).where(where).all();
}

/** This host's latest versions of the files that a repo holds, newest first. */
export function recentVersions(
  db: Db,
  repo: string,
  limit: number,
): (typeof versions.$inferSelect)[] {
  const ofRepo = db.select({ path: entries.path }).from(entries).where(eq(entries.repo, repo));
  return db
    .select()
    .from(versions)
    .where(inArray(versions.path, ofRepo))
    .orderBy(desc(versions.at), versions.path, desc(versions.version))
    .limit(limit)
    .all();
}
