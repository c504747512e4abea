import { eq, gte } from "drizzle-orm";
import type { Path } from "../model/paths.js";
import { driver, type Ledger, orm } from "./connection.js";
import { versions } from "./schema/core.js";
import { hostEvents, hostStates } from "./schema/hosts.js";

export interface RecordedEvent {
  readonly at: number;
  readonly path: Path;
  readonly event: string;
}

/** The versions come one at a time, because a first apply records one for every file. */
export function versionsSince(ledger: Ledger, since: number): Iterable<RecordedEvent> {
  const { at, path, event } = versions;
  const query = orm(ledger)
    .select({ at, path, event })
    .from(versions)
    .where(gte(at, since))
    .toSQL();
  return driver(ledger)
    .prepare<unknown[], RecordedEvent>(query.sql)
    .iterate(...query.params);
}

/** `host` is an id. */
export function hostEventsSince(
  ledger: Ledger,
  since: number,
): (RecordedEvent & { host: string })[] {
  const { at, path, event, stateId } = hostEvents;
  return orm(ledger)
    .select({ at, path, event, host: hostStates.host })
    .from(hostEvents)
    .innerJoin(hostStates, eq(hostStates.id, stateId))
    .where(gte(at, since))
    .all();
}
