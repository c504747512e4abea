import { forgetMemo, readMemo, writeMemo } from "./memos.js";
import type { Db } from "./open.js";

const NAME = "calm files";

/** The digests of the batches of files that agreed with the bases as they stand. */
export function readCalm(db: Db): string[] {
  const digests = readMemo(db, NAME, "");
  return digests ? digests.split(",") : [];
}

export function writeCalm(db: Db, digests: readonly string[]): void {
  writeMemo(db, NAME, "", digests.join());
}

/** Whatever writes a base must call this. */
export function forgetCalm(db: Db): void {
  forgetMemo(db, NAME);
}

/** A number that changes whenever another connection commits. */
export function outsideWrites(db: Db): number {
  return Number(db.$client.pragma("data_version", { simple: true }));
}
