import { inArray, sql } from "drizzle-orm";
import type { Base } from "../model/finding.js";
import type { Path } from "../model/paths.js";
import type { Db } from "./open.js";
import { entries } from "./schema/core.js";

/** The bases of all targets that come from these sources, by source. It reads the whole table. */
export function readBasesOfSources(db: Db, sources: readonly Path[]): Map<Path | null, Base[]> {
  const found = new Map<Path | null, Base[]>();
  if (sources.length === 0) return found;
  const listed = sql`(select value from json_each(${JSON.stringify(sources)}))`;
  for (const base of db.select().from(entries).where(inArray(entries.source, listed)).all()) {
    if (!found.get(base.source)?.push(base)) found.set(base.source, [base]);
  }
  return found;
}
