import { sql } from "drizzle-orm";
import { index, integer, primaryKey, sqliteTable, text, unique } from "drizzle-orm/sqlite-core";
import type { SharedState } from "../../model/host-state.js";
import type { Path } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import type { StepSummary } from "../../model/setup.js";

/** The other machines. This one is described in `settings`. */
export const otherHosts = sqliteTable("other_hosts", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  /** Given here by `hosts rename`; it outranks the name that the host gives itself. */
  alias: text("alias"),
  os: text("os").notNull(),
  profile: text("profile").notNull(),
  /** The sequence number of the state that these details come from. */
  sequence: integer("sequence").notNull(),
  lastSeen: integer("last_seen").notNull(),
  /** The row outlives `hosts forget`, so that only a newer state brings the host back. */
  forgotten: integer("forgotten", { mode: "boolean" }).notNull().default(false),
});

/** The newest state of each other host, for each repo. Times are in milliseconds. */
export const hostStates = sqliteTable(
  "host_states",
  {
    id: integer("id").primaryKey(),
    host: text("host").notNull(),
    repo: text("repo").notNull(),
    sequence: integer("sequence").notNull(),
    at: integer("at").notNull(),
    commit: text("commit_id"),
    /** The git object last read for it, so that an unchanged ref is never read again. */
    object: text("object"),
    /** This host's commit when `host_entries.state` was last computed. */
    refreshedAt: text("reckoned_at"),
    entries: integer("entries").notNull(),
    orphans: integer("orphans").notNull(),
    setup: text("setup", { mode: "json" }).$type<readonly StepSummary[]>(),
  },
  (table) => [unique("host_states_by_host").on(table.host, table.repo)],
);

export const hostEntries = sqliteTable(
  "host_entries",
  {
    stateId: integer("state_id").notNull(),
    path: text("path").$type<Path>().notNull(),
    /** The state as the host published it. */
    reported: text("reported").$type<SharedState>().notNull(),
    /** The reported state, adjusted for the commits that the host has not pulled yet. */
    state: text("state").$type<SharedState>().notNull(),
    /** Relative to the repo. */
    source: text("source"),
    kind: text("kind"),
    method: text("method").$type<Method>(),
    hash: text("hash"),
    size: integer("size"),
    mode: integer("mode"),
  },
  (table) => [
    primaryKey({ columns: [table.stateId, table.path] }),
    // Drift is rare, so that finding it need not read every file of every host.
    index("host_entries_drifted").on(table.stateId).where(sql`state <> 'ok'`),
  ],
);

export const hostEvents = sqliteTable(
  "host_events",
  {
    stateId: integer("state_id").notNull(),
    path: text("path").$type<Path>().notNull(),
    at: integer("at").notNull(),
    event: text("event").notNull(),
    hash: text("hash"),
    size: integer("size"),
    mode: integer("mode"),
  },
  (table) => [index("host_events_by_path").on(table.stateId, table.path)],
);

/** What this host last published to each repo's remote. */
export const publications = sqliteTable("publications", {
  repo: text("repo").primaryKey(),
  sequence: integer("sequence").notNull(),
  at: integer("at").notNull(),
  /**
   * A digest of the state without its sequence and time. While it is unchanged, nothing is
   * published.
   */
  digest: text("digest").notNull(),
  object: text("object").notNull(),
});
