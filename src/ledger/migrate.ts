import { readFileSync } from "node:fs";
import type { Database } from "better-sqlite3";
import journal from "../../migrations/meta/_journal.json";
import { places } from "../disk/home.js";
import { packageFile } from "../disk/package.js";
import { DotError } from "../model/errors.js";

/** A ledger's format is the number of migrations that it has had, kept as its `user_version`. */
const FORMAT: number = journal.entries.length;

/** Throws for a ledger that a newer dot has written. */
export function isCurrent(client: Database): boolean {
  const format = formatOf(client);
  if (format <= FORMAT) return format === FORMAT;
  throw new DotError(
    "ledger-too-new",
    `${places.ledger} has format ${format}, from a newer dot; this one reads up to ${FORMAT}`,
    "upgrade dot; the ledger was not touched",
  );
}

/** Runs the missing migrations in one transaction. `backUp` is called first, with the old format. */
export function migrate(client: Database, backUp?: (format: number) => void): void {
  const run = client.transaction(() => {
    // Asked again under the lock: another dot may have got here first.
    if (isCurrent(client)) return;
    const format = formatOf(client);
    if (format > 0) backUp?.(format);
    for (const { tag } of journal.entries.slice(format)) {
      client.exec(readFileSync(packageFile("migrations", `${tag}.sql`), "utf8"));
    }
    client.pragma(`user_version = ${FORMAT}`);
  });
  run.immediate();
}

function formatOf(client: Database): number {
  return client.pragma("user_version", { simple: true }) as number;
}
