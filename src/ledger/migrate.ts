import journal from "../../migrations/meta/_journal.json";
import { DotError } from "../model/errors.js";
import { places } from "../system/places.js";
import { readText } from "../system/read.js";
import { installedFile } from "../system/runtime.js";
import type { Connection } from "./connection.js";

/** A ledger's format is the number of migrations that it has had, kept as its `user_version`. */
const FORMAT: number = journal.entries.length;

/** Throws for a ledger that a newer dot has written. */
export function isCurrent(client: Connection): boolean {
  const format = readFormat(client);
  if (format <= FORMAT) return format === FORMAT;
  throw new DotError(
    "ledger-too-new",
    `${places().ledger} has format ${format}, from a newer dot; this one reads up to ${FORMAT}`,
    "upgrade dot; the ledger was not touched",
  );
}

/** Runs the missing migrations in one transaction. `backUp` is called first, with the old format. */
export function migrate(client: Connection, backUp?: (format: number) => void): void {
  const run = client.transaction(() => {
    // The format is checked again under the lock, because another dot may have migrated meanwhile.
    if (isCurrent(client)) return;
    const format = readFormat(client);
    if (format > 0) backUp?.(format);
    for (const { tag } of journal.entries.slice(format)) {
      client.exec(readText(installedFile("migrations", `${tag}.sql`)));
    }
    client.pragma(`user_version = ${FORMAT}`);
  });
  run.immediate();
}

function readFormat(client: Connection): number {
  return client.pragma("user_version", { simple: true }) as number;
}
