import type { Context, Reporter } from "../../engine/context.js";
import {
  type HistoryTarget,
  loadCommit,
  type PastContent,
  sourcePath,
} from "../../engine/past-content.js";
import { type Committed, readCommits } from "../../git/log.js";
import { errorCode, toProblem } from "../../model/errors.js";

/** The commits that changed a file's source, newest first. */
export function commitsOf({ repos, reporter }: Context, target: HistoryTarget): Committed[] {
  const source = sourcePath(target);
  return source ? ifGitIsInstalled(reporter, () => readCommits(source, repos)) : [];
}

export function ifGitIsInstalled<T>(reporter: Reporter, read: () => T[]): T[] {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) !== "no-git") throw error;
    reporter.warn("git is not installed, so the repo's commits are left out");
    return [];
  }
}

/** Undefined, with a warning, if a git filter cannot give the content. */
export function loadIfReadable(
  reporter: Reporter,
  target: HistoryTarget,
  commit: Committed,
): PastContent | undefined {
  try {
    return loadCommit(target, commit);
  } catch (error) {
    const { code, message, hint } = toProblem(error);
    if (code !== "filtered") throw error;
    reporter.warn(`${message}; ${hint}`);
    return undefined;
  }
}
