import type { Context } from "../../engine/context.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import type { Finding } from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import type { Path } from "../../model/paths.js";
import {
  joinResults,
  type ReportedChange,
  type Result,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import type { RepoSyncOptions } from "./policy.js";

export interface SyncSteps {
  readonly moves: readonly Result[];
  readonly saved: Result;
  readonly applied: Result;
  readonly repos: readonly {
    readonly repo: Repo;
    readonly committed: readonly Path[];
    readonly skipped: readonly Skip[];
  }[];
  /** The findings and the repos at the end. */
  readonly findings: readonly Finding[];
  readonly wanted: Wanted;
}

/** Joins the results of a sync's steps into one. */
export function summarise(
  { dryRun }: Pick<Context, "dryRun">,
  { moves, saved, applied, repos, findings, wanted }: SyncSteps,
  options: RepoSyncOptions,
): Result {
  const unreadable = wanted.lost.filter(({ repo }) =>
    repos.some((it) => it.repo.name === repo.name),
  );
  const skipped = [
    ...unreadable.map(({ repo, problem }) => skipFor(repo.path, problem)),
    ...[saved, ...repos, applied].flatMap((each) => each.skipped),
    ...findings.flatMap(({ path, hostConflict }) => (hostConflict ? hostConflictSkip(path) : [])),
  ];
  const commits = repos.flatMap(({ committed }) =>
    committed.map((path): ReportedChange => ({ type: "commit", path, action: "commit" })),
  );
  return {
    operation: applied.operation ?? saved.operation,
    changes: [...joinResults([...moves, saved]).changes, ...commits, ...applied.changes],
    skipped: withoutRepeats(dryRun ? asPlanned(skipped, saved, wanted, options) : skipped),
  };
}

/**
 * A dry run has changed nothing and has not asked the remote, so its summary comes from its plan
 * and the last sync.
 */
function asPlanned(
  skipped: readonly Skip[],
  saved: Result,
  { open }: Wanted,
  options: RepoSyncOptions,
): Skip[] {
  const settled = new Set(saved.changes.map(({ path }) => path));
  const stuck = open.flatMap(({ repo, git }) => {
    const code = git?.problem?.code;
    const stops =
      (code === "rewritten" && !options.followRewrite) ||
      (code === "deletions" && !options.allowDeletions);
    return git?.problem && stops ? skipFor(repo.path, git.problem) : [];
  });
  return [...stuck, ...skipped.filter(({ path }) => !settled.has(path))];
}

/** A conflict stops both saving and applying, and is named once. */
function withoutRepeats(skipped: readonly Skip[]): Skip[] {
  const key = ({ path, reason }: Skip): string =>
    path + (reason.startsWith("conflict") ? "" : reason);
  return [...new Map(skipped.map((it) => [key(it), it])).values()];
}
