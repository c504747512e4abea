import type { Context } from "../../engine/context.js";
import { readStatus, type Status } from "../../engine/status/read-status.js";
import { remoteKeptMoving } from "../../git/sync-checkouts.js";
import { DotError } from "../../model/errors.js";
import { skipFor } from "../../model/plan.js";
import { finishPulls } from "./after-pull.js";
import type { RepoSync } from "./repo-sync.js";

const MAX_ROUNDS = 6;

/**
 * Commits, pulls, and with `pushes` pushes. A merge is pushed in a further round, because the repo
 * has to be read again for what the merge brought.
 */
export async function syncCheckouts(
  context: Context,
  syncs: readonly RepoSync[],
  { pushes }: { readonly pushes: boolean },
): Promise<void> {
  let due = syncs;
  for (let round = 1; due.length > 0 && round <= MAX_ROUNDS; round++) {
    const before = await readStatusBeforePull(context);
    for (const each of due) await each.round(before, pushes);
    if (!before || due.some(({ privateCheckout }) => privateCheckout.used))
      await finishPulls(context, due);
    due = due.filter(({ git, checkoutSync }) => git !== "halted" && checkoutSync.needsAnotherRound);
  }
  for (const { repo, skipped } of due)
    skipped.push(skipFor(repo.path, remoteKeptMoving(repo.path)));
}

/**
 * Records linked files before a pull changes them. A manifest that cannot be read must not stop the
 * pull that may repair it. If it stays broken, the next read reports it.
 */
async function readStatusBeforePull(context: Context): Promise<Status | undefined> {
  try {
    return await readStatus(context, { orphans: false });
  } catch (error) {
    if (error instanceof DotError && !context.dryRun) return undefined;
    throw error;
  }
}
