import { DamagedDatabase, readBucket } from "../../formats/bolt.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { readBytes, stat } from "../../system/read.js";

/** What chezmoi has recorded about the scripts that it ran on this host. Hashes are SHA-256, in hex. */
export interface ChezmoiState {
  /** Whether it ran a script with these contents, under any name. */
  hasRun(sha256Hex: string): boolean;
  /** When it last did, in milliseconds; 0 if it has not noted that. */
  timeOfRun(sha256Hex: string): number;
  /** The hash of the script that it last ran for this target. */
  lastRunOf(absoluteTarget: string): string | undefined;
  /** The hash of the file, or of the link's text, that it last wrote to this target. */
  lastWrittenTo(absoluteTarget: string): string | undefined;
}

const SHA256 = /^[\da-f]{64}$/;

/** Reads `chezmoistate.boltdb`. A damaged file is an error, since its scripts may well have run. */
export function readChezmoiState(path: Path): ChezmoiState {
  const damaged = (reason: string): DotError =>
    new DotError(
      "damaged",
      `${path} is damaged, so dot cannot tell which scripts chezmoi has run: ${reason}`,
      "restore it from a backup, or move it away to run all of those scripts again",
    );

  // chezmoi creates the file before it writes the first pages, and takes an empty one as new.
  const file = stat(path)?.size ? readBytes(path) : undefined;
  const bucket = (name: string): Map<string, Buffer> => {
    try {
      return file ? readBucket(file, name) : new Map();
    } catch (error) {
      throw error instanceof DamagedDatabase ? damaged(error.message) : error;
    }
  };
  const [scripts, entries] = [bucket("scriptState"), bucket("entryState")];

  return {
    hasRun: (sha256Hex) => scripts.has(sha256Hex),
    timeOfRun(sha256Hex) {
      const record = scripts.get(sha256Hex);
      return (record && Date.parse(String(parseRecord(record).runAt))) || 0;
    },
    lastWrittenTo(absoluteTarget) {
      const record = entries.get(absoluteTarget);
      const hash = record && parseRecord(record).contentsSHA256;
      return typeof hash === "string" ? hash : undefined;
    },
    lastRunOf(absoluteTarget) {
      const record = entries.get(absoluteTarget);
      if (record === undefined) return undefined;
      const { type, contentsSHA256: hash } = parseRecord(record);
      if (typeof type === "string" && type !== "script") return undefined;
      if (typeof hash === "string" && SHA256.test(hash)) return hash;
      throw damaged(`its record of ${absoluteTarget} cannot be read`);
    },
  };
}

function parseRecord(record: Buffer): Record<string, unknown> {
  try {
    return JSON.parse(record.toString()) ?? {};
  } catch {
    return {};
  }
}
