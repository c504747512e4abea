import type { Context } from "../../engine/context.js";
import { blobIds, brokenReferences, pathsUsingBlobs } from "../../ledger/audit.js";
import { type Blob, decodeBlob, getBlob } from "../../ledger/blobs.js";
import { hasOpenOperation, openOperations } from "../../ledger/journal.js";
import type { Ledger } from "../../ledger/ledger.js";
import { tryLockOperations } from "../../ledger/lock.js";
import { errorCode } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { shortList } from "../../model/short-list.js";
import type { Issue } from "./doctor.js";

export const REPAIR = "run `dot doctor --repair`";

const MAX_NAMED = 3;

export async function checkContent({ ledger }: Pick<Context, "ledger">): Promise<Issue[]> {
  const damaged = await damagedBlobs(ledger);
  if (damaged.length === 0) return [];
  const message = `kept content does not match its hash${listPaths(pathsUsingBlobs(ledger, damaged))}`;
  return [{ message, hint: REPAIR }];
}

export function checkReferences({ ledger }: Pick<Context, "ledger">): Issue[] {
  return brokenReferences(ledger).map(([fault, paths]) => ({
    message: fault + listPaths(paths),
    hint: REPAIR,
  }));
}

/**
 * Opening the context has recovered what it could. An operation that another dot is running is not
 * an issue.
 */
export function checkOperations({ ledger }: Pick<Context, "ledger">): Issue[] {
  const release = hasOpenOperation(ledger) ? tryLockOperations() : undefined;
  if (!release) return [];
  const open = openOperations(ledger);
  release();
  return open.map(({ typed }) => ({
    message: `\`${typed}\` was interrupted, and is not settled`,
    hint: "see that the disk has room and the ledger can be written; any command then settles it",
  }));
}

export async function damagedBlobs(ledger: Ledger): Promise<number[]> {
  const damaged: number[] = [];
  for (const id of blobIds(ledger)) {
    try {
      await verify(getBlob(ledger, id));
    } catch (error) {
      // A blob whose key is missing or locked is not damaged, nor is one that `gc` has just dropped.
      if (
        !["no-key", "locked", "identity", "content-gone", "EACCES"].includes(errorCode(error) ?? "")
      ) {
        damaged.push(id);
      }
    }
  }
  return damaged;
}

async function verify(blob: Blob): Promise<void> {
  if (blob.encoding !== "age") decodeBlob(blob);
  else decodeBlob(blob, await (await import("../../secrets/age.js")).decryptBlob(blob.data));
}

function listPaths(paths: readonly Path[]): string {
  return paths.length === 0 ? "" : `: ${shortList(paths, MAX_NAMED)}`;
}
