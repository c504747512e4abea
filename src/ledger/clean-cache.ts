import type { Path } from "../model/paths.js";
import { driver, type Ledger } from "./connection.js";
import { forgetMemo, readMemo, writeMemo } from "./memos.js";

const NAME = "calm files";

/** Files of one directory. */
export interface DirectoryFiles {
  readonly directory: Path;
  /** Joined by slashes. */
  readonly names: string;
  /** Whether the directory holds nothing else. */
  readonly onlyFiles: boolean;
}

/** Neighbouring files that were clean, compared with the current bases. */
export interface CleanBatch {
  readonly targets: DirectoryFiles;
  readonly sources: DirectoryFiles;
  /** The positions of the files that were not clean. They are classified every time. */
  readonly except: readonly number[];
  /** Digests of the files' entries, and of their lstat results. */
  readonly entriesHash: string;
  readonly statsHash: string;
}

export function readCleanBatches(ledger: Ledger): CleanBatch[] {
  return JSON.parse(readMemo(ledger, NAME, "") ?? "[]");
}

export function hasCleanBatches(ledger: Ledger): boolean {
  return readMemo(ledger, NAME, "") !== undefined;
}

export function writeCleanBatches(ledger: Ledger, batches: readonly CleanBatch[]): void {
  writeMemo(ledger, NAME, "", JSON.stringify(batches));
}

/** Whatever writes a base must call this. */
export function dropCleanBatches(ledger: Ledger): void {
  forgetMemo(ledger, NAME);
}

/** A number that changes whenever another connection commits. */
export function dataVersion(ledger: Ledger): number {
  return Number(driver(ledger).pragma("data_version", { simple: true }));
}
