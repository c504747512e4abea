import { and, desc, eq, exists, inArray, ne, type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { SharedEvent, SharedState } from "../model/host-state.js";
import type { Path } from "../model/paths.js";
import { type Ledger, orm, prepared } from "./connection.js";
import { sqlList } from "./references.js";
import { bases, versions } from "./schema/core.js";
import { hostEntries, hostEvents, hostStates } from "./schema/hosts.js";
import { within } from "./within.js";

export type HostEntry = typeof hostEntries.$inferSelect;

/**
 * The condition is written as in the partial index. With a bound value, SQLite would not use the
 * index.
 */
const DRIFTED = sql`${hostEntries.state} <> 'ok'`;

function among(column: SQLiteColumn, values: readonly (string | number)[]): SQL {
  return sql`${column} in ${sqlList(values)}`;
}

const entriesOfState = prepared((ledger) => {
  const ofState = eq(hostEntries.stateId, sql.placeholder("stateId"));
  return {
    all: orm(ledger).select().from(hostEntries).where(ofState).prepare(),
    drifted: orm(ledger).select().from(hostEntries).where(and(ofState, DRIFTED)).prepare(),
  };
});

/** The entries of some states. Asking for the drifted alone reads no others. */
export function readHostEntries(
  ledger: Ledger,
  states: readonly number[],
  which: "all" | "drifted",
): HostEntry[] {
  return states.flatMap((stateId) => entriesOfState(ledger)[which].all({ stateId }));
}

export function entriesFromSources(
  ledger: Ledger,
  state: number,
  sources: readonly string[],
): HostEntry[] {
  if (sources.length === 0) return [];
  const where = and(eq(hostEntries.stateId, state), among(hostEntries.source, sources));
  return orm(ledger).select().from(hostEntries).where(where).all();
}

/**
 * Another host's entries that were clean at a version which this host had earlier, and has since
 * replaced.
 */
export function entriesAtEarlierVersions(ledger: Ledger, state: number, repo: Path): HostEntry[] {
  const { path, hash, source, stateId, reported } = hostEntries;
  const movedOn = and(
    eq(bases.path, path),
    ne(bases.hash, hash),
    eq(bases.source, sql`${`${repo}/`} || ${source}`),
  );
  const hadIt = and(eq(versions.path, path), eq(versions.hash, hash));
  const where = and(
    eq(stateId, state),
    eq(reported, "ok"),
    exists(orm(ledger).select().from(bases).where(movedOn)),
    exists(orm(ledger).select().from(versions).where(hadIt)),
  );
  return orm(ledger).select().from(hostEntries).where(where).all();
}

const setState = prepared((ledger) =>
  orm(ledger)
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
  ledger: Ledger,
  stateId: number,
  refreshedAt: string | null,
  revised: readonly { readonly path: Path; readonly state: SharedState }[],
): void {
  orm(ledger)
    .update(hostEntries)
    .set({ state: sql`${hostEntries.reported}` })
    .where(and(eq(hostEntries.stateId, stateId), DRIFTED))
    .run();
  for (const { path, state } of revised) setState(ledger).run({ stateId, path, state });
  orm(ledger).update(hostStates).set({ refreshedAt }).where(eq(hostStates.id, stateId)).run();
}

/** The sources, relative to the repo, that any of these states has an entry for. */
export function sourcesInUse(ledger: Ledger, states: readonly number[]): string[] {
  const rows = orm(ledger)
    .selectDistinct({ source: hostEntries.source })
    .from(hostEntries)
    .where(and(among(hostEntries.stateId, states), ne(hostEntries.reported, "leftover")));
  return rows.all().flatMap(({ source }) => source ?? []);
}

/** The events of the files at and below a path. */
export function readHostEvents(
  ledger: Ledger,
  states: readonly number[],
  path: Path,
): (SharedEvent & { stateId: number })[] {
  const where = and(among(hostEvents.stateId, states), within(hostEvents.path, path));
  return orm(ledger).select().from(hostEvents).where(where).all();
}

/** This host's latest versions of the files that a repo holds, newest first. */
export function recentVersions(
  ledger: Ledger,
  repo: string,
  limit: number,
): (typeof versions.$inferSelect)[] {
  const ofRepo = orm(ledger).select({ path: bases.path }).from(bases).where(eq(bases.repo, repo));
  return orm(ledger)
    .select()
    .from(versions)
    .where(inArray(versions.path, ofRepo))
    .orderBy(desc(versions.at), versions.path, desc(versions.version))
    .limit(limit)
    .all();
}
