import { isWithin } from "../../model/paths.js";
import { deferSignals } from "../../system/signals.js";
import { TemporaryDirectory } from "../../system/temporary-directory.js";
import type { Checkout } from "../checkout.js";
import { holdsItem, readRecords, recordConflicts } from "../conflicts.js";
import type { Git } from "../git.js";
import { checkoutBusy, Journal, withCheckoutLock } from "../journal.js";
import { refuseToLoseStaged } from "../local-work.js";
import { type Marks, setMarks } from "../marks.js";
import type { Move, MoveOptions } from "../move-checkout.js";
import {
  amendTree,
  diffTrees,
  emptyTree,
  REGULAR,
  resolveCommit,
  ScratchIndex,
  setIndexItems,
  sideOf,
  type TreeDiff,
} from "../objects.js";
import { readIndex } from "../pending.js";
import { pullOf, readPulled, writePulled } from "./pulled.js";

/**
 * A pull in a bare repo. It moves HEAD and the index, and writes no file: those are targets, which
 * only an operation may write.
 */
export function moveHead(checkout: Checkout, move: Move, options: MoveOptions): Promise<void> {
  const { git, top } = checkout;
  const { to, from = emptyTree(to), merge } = move;
  return withCheckoutLock(checkout, async () => {
    if (resolveCommit(git, "HEAD") !== move.from) throw checkoutBusy(top);
    const changes = diffTrees(git, from, to);
    refuseToLoseStaged(checkout, from, changes, new Map());
    options.checkIncoming(checkout, move, changes);
    const marks = marksAfter(checkout, changes, to);

    const step = {
      kind: "checkout",
      from: move.from ?? null,
      indexed: [...changes.keys()],
      marks,
    } as const;
    const journal = Journal.begin(checkout, step, new Map());
    const resumeSignals = deferSignals();
    try {
      setIndexItems(git, sideOf(changes, "after"), to);
      setMarks(git, marks);
      await move.confirm?.();
      recordConflicts(top, merge?.conflicts ?? new Map(), ["open", "due"]);
      notePull(checkout, changes);
      git.run(["update-ref", "-m", "dot: pull", "HEAD", to, ...(move.from ? [move.from] : [])]);
      journal.close();
    } catch (error) {
      // If this fails too, the journal stays for the next command.
      journal.rollBack();
      journal.close();
      throw error;
    } finally {
      resumeSignals();
    }
  });
}

/** A file that is in conflict keeps this host's version, so nothing is due to arrive there. */
function notePull({ top, filters }: Checkout, changes: TreeDiff): void {
  const pulled = readPulled(top);
  const contested = [...readRecords(top, "open"), ...readRecords(top, "due")];
  for (const [name, { before, after }] of changes) {
    const earlier = pullOf(pulled, name, before);
    const isBehind = earlier && !holdsItem(top, filters, name, before);
    const change = { before: isBehind ? earlier.before : before, after };
    const isContested = contested.some((it) => isWithin(name, it.name));
    pulled.set(name, [...(isContested ? [] : [change]), ...(earlier ? [earlier] : [])]);
  }
  writePulled(top, pulled);
}

/** A new index entry has no marks, so the changed names get theirs again. */
function marksAfter({ git, settings }: Checkout, changes: TreeDiff, like: string): Marks {
  const { skipped, assumed } = readIndex(git);
  const names = [...changes.keys()];
  const added = names.filter((name) => !changes.get(name)?.before);
  const isSparse = added.length > 0 && settings.isOn("core.sparsecheckout");
  return {
    "skip-worktree": [
      ...names.filter((name) => skipped.has(name)),
      ...(isSparse ? outsideSparseCheckout(git, added, like) : []),
    ],
    "assume-unchanged": names.filter((name) => assumed.has(name)),
  };
}

/** git 2.34 applies its rules only while it writes files, so it writes empty ones elsewhere. */
function outsideSparseCheckout(git: Git, names: readonly string[], like: string): string[] {
  const empty = { mode: REGULAR, object: git.run(["hash-object", "-w", "--stdin"]) };
  const tree = amendTree(git, emptyTree(like), new Map(names.map((name) => [name, empty])));
  const [scratch, directory] = [new ScratchIndex(git, undefined), new TemporaryDirectory()];
  try {
    const elsewhere = scratch.git.with({ env: { GIT_WORK_TREE: directory.path } });
    elsewhere.run(["read-tree", "-m", "-u", tree]);
    return [...readIndex(elsewhere).skipped];
  } finally {
    scratch.remove();
    directory.remove();
  }
}
