import { tryLockCheckouts } from "../ledger/lock.js";
import { DotError, type Problem } from "../model/errors.js";
import type { HostConflict } from "../model/host-conflict.js";
import { joinPath, type Path } from "../model/paths.js";
import { openCheckout, readOnlyFilters, readOnlyGit, type Trust } from "./checkout.js";
import { openConflicts } from "./conflicts.js";
import { checkoutBusy, type GitStep, recoverStep, stepFile } from "./journal.js";
import { readNote } from "./notes.js";
import { readIndex } from "./pending.js";
import { readRefusedDeletion, readSyncProblem } from "./sync-problems.js";
import { typedGit } from "./typed-command.js";

export { findRepoCheckout } from "./checkout.js";

/** What git knows of a checkout that its files do not show. */
export interface CheckoutState {
  readonly conflicts: readonly HostConflict[];
  /** The files that may hold git's conflict markers, each with its problem. */
  readonly unmerged: ReadonlyMap<Path, Problem>;
  /** Why the checkout cannot sync with its remote. */
  readonly problem: Problem | undefined;
}

const STEP_TIMEOUT_MS = 10_000;

/**
 * Rolls back an interrupted step, and says whether there was one. Throws while files are half
 * written.
 */
export function finishInterruptedStep(top: Path, trust: Trust, dryRun: boolean): boolean {
  const step = readNote<GitStep>(stepFile(top));
  if (!step) return false;
  // A commit leaves the files as they are, and its hooks may well run dot.
  const release = tryLockCheckouts(step.kind === "commit" ? 0 : STEP_TIMEOUT_MS);
  if (!release && step.kind === "commit") return false;
  if (!release) throw checkoutBusy(top);
  try {
    if (!readNote(stepFile(top))) return false;
    if (dryRun) {
      const message = `a git step in ${top} was interrupted, and has yet to be taken back`;
      throw new DotError("unfinished", message, "run `dot drift`, which does that");
    }
    recoverStep(openCheckout(top, trust));
    return true;
  } finally {
    release();
  }
}

/**
 * Reads a checkout's state. Throws while sources are deleted and the user has not confirmed that.
 */
export function inspectCheckout(top: Path, trust: Trust, isUnfinished: boolean): CheckoutState {
  const loss = readRefusedDeletion(top);
  if (loss) throw DotError.from(loss);
  const names = [...readIndex(readOnlyGit(top)).unmerged];
  const halfway = isUnfinished || names.length > 0 ? unfinishedProblem(top) : undefined;
  const markers = (path: Path): Problem => ({
    ...unfinishedProblem(top),
    message: `${path} is unmerged in git, and may hold conflict markers`,
  });
  return {
    conflicts: openConflicts(top, trust),
    unmerged: new Map(names.map((name) => [joinPath(top, name), markers(joinPath(top, name))])),
    problem: halfway ?? readSyncProblem(top),
  };
}

/** The files that hold what a filter stores, and not their content. */
export function storedFormsIn(top: Path, trust: Trust): Map<Path, Problem> {
  const found = readOnlyFilters(top, trust).storedForms(readIndex(readOnlyGit(top)).files);
  return new Map([...found].map(([name, problem]) => [joinPath(top, name), problem]));
}

export function unfinishedProblem(top: Path): Problem {
  return {
    code: "unfinished",
    message: `git is halfway through a merge or rebase in ${top}`,
    hint: `finish or abort it (\`${typedGit(top)} status\` says how), then run \`dot sync\``,
  };
}
