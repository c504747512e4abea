import { inArray } from "drizzle-orm";
import type { Base } from "../model/finding.js";
import { groupBy } from "../model/group-by.js";
import type { Path } from "../model/paths.js";
import { type Ledger, orm } from "./connection.js";
import { sqlList } from "./references.js";
import { bases } from "./schema/core.js";

/** The bases of all targets that come from these sources, by source. It reads the whole table. */
export function readBasesOfSources(
  ledger: Ledger,
  sources: readonly Path[],
): Map<Path | null, Base[]> {
  if (sources.length === 0) return new Map();
  const rows = orm(ledger)
    .select()
    .from(bases)
    .where(inArray(bases.source, sqlList(sources)))
    .all();
  return groupBy(
    rows.map((row) => ({ ...row, part: row.part ?? undefined })),
    ({ source }) => source,
  );
}
