import { blobIds, brokenReferences, holdersOf } from "../../ledger/audit.js";
import { type Blob, bytesOfBlob, getBlob } from "../../ledger/blobs.js";
import { openOperations } from "../../ledger/journal.js";
import { tryLockOperations } from "../../ledger/lock.js";
import type { Db } from "../../ledger/open.js";
import { errorCode } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";
import type { Ailment } from "./doctor.js";

export const REPAIR = "run `dot doctor --repair`";

const NAMED = 3;

export async function checkContent({ db }: Session): Promise<Ailment[]> {
  const damaged = await damagedBlobs(db);
  if (damaged.length === 0) return [];
  const message = `kept content does not match its hash${naming(holdersOf(db, damaged))}`;
  return [{ message, hint: REPAIR }];
}

export function checkReferences({ db }: Session): Ailment[] {
  return brokenReferences(db).map(([fault, paths]) => ({
    message: fault + naming(paths),
    hint: REPAIR,
  }));
}

/** Opening the session has settled what it could, and a dot that is at work is no fault. */
export function checkOperations({ db }: Session): Ailment[] {
  const release = openOperations(db).length > 0 ? tryLockOperations() : undefined;
  if (!release) return [];
  const open = openOperations(db);
  release();
  return open.map(({ typed }) => ({
    message: `\`${typed}\` was interrupted, and is not settled`,
    hint: "see that the disk has room and the ledger can be written; any command then settles it",
  }));
}

export async function damagedBlobs(db: Db): Promise<number[]> {
  const damaged: number[] = [];
  for (const id of blobIds(db)) {
    try {
      await verify(getBlob(db, id));
    } catch (error) {
      // What waits for a key is not damaged, nor is what `gc` has just dropped.
      if (!["no-key", "identity", "content-gone", "EACCES"].includes(errorCode(error) ?? "")) {
        damaged.push(id);
      }
    }
  }
  return damaged;
}

async function verify(blob: Blob): Promise<void> {
  if (blob.encoding !== "age") bytesOfBlob(blob);
  else bytesOfBlob(blob, await (await import("../../content/age.js")).unseal(blob.data));
}

export function naming(paths: readonly Path[]): string {
  if (paths.length === 0) return "";
  const more = paths.length > NAMED ? ` and ${paths.length - NAMED} more` : "";
  return `: ${paths.slice(0, NAMED).join(", ")}${more}`;
}
