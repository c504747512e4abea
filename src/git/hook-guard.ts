import { hashBytes } from "../system/hash.js";
import { deferSignals } from "../system/signals.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { Journal } from "./journal.js";
import { listStashes, listTree, resolveCommit } from "./objects.js";
import { untrackedFiles } from "./status.js";
import { readName } from "./working-tree.js";

const COMMIT_HOOKS = ["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit"];

/**
 * Commits, and then restores any uncommitted file that a hook stashed and did not bring back.
 * Otherwise the user's edits would vanish from the repo and, through links, from home.
 */
export async function guardFromHooks(
  checkout: Checkout,
  scratch: Git,
  head: string | undefined,
  commit: () => Promise<void>,
): Promise<void> {
  const { git, hooks, top } = checkout;
  if (!head || !COMMIT_HOOKS.some((name) => hooks.has(name))) return commit();
  const status = [
    "status",
    "--porcelain",
    "-z",
    "--no-renames",
    untrackedFiles(top),
    "--ignore-submodules=all",
  ];
  const dirty = scratch.records(status).map((record) => record.slice(3));
  const fingerprint = (): string =>
    dirty.map((name) => hashBytes(readName(top, name) ?? Buffer.alloc(0))).join();
  const [committed, before, stashes] = [listTree(git, head), fingerprint(), listStashes(git)];
  const written = new Map(dirty.map((name) => [name, committed.get(name)]));
  const journal = Journal.begin(checkout, { kind: "commit", from: head, indexed: [] }, written);
  const resumeSignals = deferSignals();
  try {
    await commit();
  } finally {
    const [newest, ...older] = listStashes(git);
    const stash = older.length === stashes.length ? newest : undefined;
    if (stash || resolveCommit(git, "HEAD") === head) journal.rollBack();
    journal.close();
    // The hook's stash is dropped only if everything in it is back in place.
    const untracked = stash && resolveCommit(git, `${stash}^3`);
    const holdsMore =
      untracked && [...listTree(git, untracked).keys()].some((it) => !written.has(it));
    if (stash && !holdsMore && fingerprint() === before) git.attempt(["stash", "drop", "--quiet"]);
    resumeSignals();
  }
}
