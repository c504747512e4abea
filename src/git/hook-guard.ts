import { hashOf } from "../disk/hash.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { Journal } from "./journal.js";
import { commitOf, listStashes, listTree } from "./objects.js";
import { deferSignals } from "./process.js";
import { readName } from "./working-tree.js";

const COMMIT_HOOKS = ["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit"];

/**
 * A hook that stashes the uncommitted files, and then fails or forgets them, would take the user's
 * edits out of the repo, and through links out of home. They are put back.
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
    "-uall",
    "--ignore-submodules=all",
  ];
  const dirty = scratch.records(status).map((record) => record.slice(3));
  const fingerprint = (): string =>
    dirty.map((name) => hashOf(readName(top, name) ?? Buffer.alloc(0))).join();
  const [committed, before, stashes] = [listTree(git, head), fingerprint(), listStashes(git)];
  const written = new Map(dirty.map((name) => [name, committed.get(name)]));
  const journal = Journal.begin(checkout, { kind: "commit", from: head, indexed: [] }, written);
  const resumeSignals = deferSignals();
  try {
    await commit();
  } finally {
    const [newest, ...older] = listStashes(git);
    const stash = older.length === stashes.length ? newest : undefined;
    if (stash || commitOf(git, "HEAD") === head) journal.rollBack();
    journal.close();
    // The hook's stash goes only if all that it holds is back in place.
    const untracked = stash && commitOf(git, `${stash}^3`);
    const holdsMore =
      untracked && [...listTree(git, untracked).keys()].some((it) => !written.has(it));
    if (stash && !holdsMore && fingerprint() === before) git.attempt(["stash", "drop", "--quiet"]);
    resumeSignals();
  }
}
