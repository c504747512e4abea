import type { Path } from "../model/paths.js";
import { forgetMemo, readMemo, writeMemo } from "./memos.js";
import type { Db } from "./open.js";

const NAME = "calm files";

/** Files of one directory. */
export interface Siblings {
  readonly directory: Path;
  /** Joined by slashes. */
  readonly names: string;
  /** Whether they have the directory to themselves. */
  readonly alone: boolean;
}

/** Neighbouring files that agreed with the bases as they stand. */
export interface CalmBatch {
  readonly targets: Siblings;
  readonly sources: Siblings;
  /** The positions of those that did not, and are judged every time. */
  readonly except: readonly number[];
  /** Digests of their entries, and of their lstat figures. */
  readonly wishes: string;
  readonly figures: string;
}

export function readCalm(db: Db): CalmBatch[] {
  return JSON.parse(readMemo(db, NAME, "") ?? "[]");
}

export function hasCalm(db: Db): boolean {
  return readMemo(db, NAME, "") !== undefined;
}

export function writeCalm(db: Db, batches: readonly CalmBatch[]): void {
  writeMemo(db, NAME, "", JSON.stringify(batches));
}

/** Whatever writes a base must call this. */
export function forgetCalm(db: Db): void {
  forgetMemo(db, NAME);
}

/** A number that changes whenever another connection commits. */
export function outsideWrites(db: Db): number {
  return Number(db.$client.pragma("data_version", { simple: true }));
}
