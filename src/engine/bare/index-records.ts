import { requireUnlockedIndex, updateIndex } from "../../git/bare/index-file.js";
import { openCheckout } from "../../git/checkout.js";
import { toProblem } from "../../model/errors.js";
import { groupBy } from "../../model/group-by.js";
import type { IndexRecord } from "../../model/plan.js";
import { isBare, type Repo } from "../../model/repo.js";
import type { Context } from "../context.js";

/** Throws before an operation starts, if git could not follow it. */
export function checkIndexes({ repos }: Context, records: readonly IndexRecord[]): void {
  for (const [repo] of byRepo(repos, records)) {
    requireUnlockedIndex(repo.target);
    openCheckout(repo.target, repo);
  }
}

/** Has git follow an operation. The operation is still open, so after a crash this runs again. */
export function writeIndexes({ repos, reporter }: Context, records: readonly IndexRecord[]): void {
  for (const [repo, own] of byRepo(repos, records)) {
    try {
      updateIndex(openCheckout(repo.target, repo), own);
    } catch (error) {
      const { message, hint } = toProblem(error);
      reporter.warn(`git has not taken note of the change: ${message}; ${hint}`);
    }
  }
}

function byRepo(repos: readonly Repo[], records: readonly IndexRecord[]): [Repo, IndexRecord[]][] {
  const groups = groupBy(records, ({ repo }) => repo);
  return repos.filter(isBare).flatMap((repo): [Repo, IndexRecord[]][] => {
    const own = groups.get(repo.name);
    return own ? [[repo, own]] : [];
  });
}
