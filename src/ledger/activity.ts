import { eq, gte } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import type { Db } from "./open.js";
import { versions } from "./schema/core.js";
import { hostEvents, hostStates } from "./schema/fleet.js";

export interface RecordedEvent {
  readonly at: number;
  readonly path: Path;
  readonly event: string;
}

/** One at a time: a first apply leaves one for every file. */
export function versionsSince(db: Db, since: number): Iterable<RecordedEvent> {
  const { at, path, event } = versions;
  const query = db.select({ at, path, event }).from(versions).where(gte(at, since)).toSQL();
  return db.$client.prepare<unknown[], RecordedEvent>(query.sql).iterate(...query.params);
}

/** `host` is an id. */
export function hostEventsSince(db: Db, since: number): (RecordedEvent & { host: string })[] {
  const { at, path, event, stateId } = hostEvents;
  return db
    .select({ at, path, event, host: hostStates.host })
    .from(hostEvents)
    .innerJoin(hostStates, eq(hostStates.id, stateId))
    .where(gte(at, since))
    .all();
}
