import { inArray } from "drizzle-orm";
import type { Base } from "../model/finding.js";
import { groupBy } from "../model/group-by.js";
import type { Path } from "../model/paths.js";
import type { Db } from "./open.js";
import { listOf } from "./references.js";
import { entries } from "./schema/core.js";

/** The bases of all targets that come from these sources, by source. It reads the whole table. */
export function readBasesOfSources(db: Db, sources: readonly Path[]): Map<Path | null, Base[]> {
  if (sources.length === 0) return new Map();
  const bases = db
    .select()
    .from(entries)
    .where(inArray(entries.source, listOf(sources)))
    .all();
  return groupBy(bases, ({ source }) => source);
}
