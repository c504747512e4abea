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

export function versionsSince(db: Db, since: number): RecordedEvent[] {
  const { at, path, event } = versions;
  return db.select({ at, path, event }).from(versions).where(gte(at, since)).all();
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
