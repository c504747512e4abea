import type { Context } from "../../engine/context.js";
import { readSteps, type StepStatus } from "../../engine/setup/read-steps.js";
import { cacheFor } from "../../engine/status/cache/clean-cache.js";
import { cachedRepoStatus } from "../../engine/status/cache/repo-status.js";
import { NO_CACHE } from "../../engine/status/cache/status-cache.js";
import { readStatus, type Status, type StatusOptions } from "../../engine/status/read-status.js";
import { selectedRepoName } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { warnOfXdgMismatch } from "../../engine/wanted/xdg-warnings.js";
import type { RepoStatus } from "../../git/status.js";
import { readPendingActions } from "../../ledger/actions.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Finding } from "../../model/finding.js";
import { lstat } from "../../system/read.js";

/** Counting lines means reading and comparing files, so only a list this short gets it. */
const MAX_MEASURED = 20;

export interface Drift extends Pick<Status, "findings" | "total"> {
  readonly host: string;
  readonly edits: ReadonlyMap<Finding, Edit>;
  readonly repos: readonly (RepoStatus & { readonly name: string })[];
  /** The `after` actions that failed or were interrupted, and that the next apply runs. */
  readonly pendingActions: readonly string[];
  /** The set-up steps, unless only some paths were asked for. */
  readonly steps: readonly StepStatus[];
}

export interface Edit {
  readonly at: number | undefined;
  readonly lines: { readonly added: number; readonly removed: number } | undefined;
}

export interface DriftOptions extends StatusOptions {
  /** Without this, the findings that are `ok` may be left out, which is quicker. */
  readonly all: boolean;
  /** Whether to find out when and by how much each modified file was edited. */
  readonly measuresEdits?: boolean;
}

export async function drift(context: Context, options: DriftOptions): Promise<Drift> {
  const only = selectedRepoName(context, options.repo);
  const isEverything = !options.paths?.length && only === undefined;
  const cache = options.all ? NO_CACHE : cacheFor(context, options);
  // git reads the repos in the background, while dot reads the files.
  const statuses = context.repos
    .filter(({ name }) => only === undefined || name === only)
    .map(async (repo) => ({ name: repo.name, ...(await cachedRepoStatus(context, repo, cache)) }));
  const [{ findings, total, wanted }, ...repos] = await Promise.all([
    readStatus(context, { ...options, cache }),
    ...statuses,
  ]);
  warnOfXdgMismatch(context, wanted);
  return {
    host: context.host.name,
    findings,
    total,
    repos,
    edits: options.measuresEdits ? await measureEdits(context.ledger, findings) : new Map(),
    pendingActions: isEverything ? pendingActions(context.ledger, wanted) : [],
    steps: options.paths?.length ? [] : await readSteps(context, wanted, only),
  };
}

function pendingActions(ledger: Ledger, wanted: Wanted): string[] {
  const runnable = readPendingActions(ledger).filter(({ path, name }) => {
    const action = wanted.entries.get(path)?.after?.find((it) => it.name === name);
    return action && wanted.repo(action.repo)?.trusted;
  });
  return [...new Set(runnable.map(({ name }) => name))];
}

/** When each modified file was edited, and by how many lines. */
export async function measureEdits(
  ledger: Ledger,
  findings: readonly Finding[],
): Promise<Map<Finding, Edit>> {
  const modified = findings.filter(({ state }) => state === "modified");
  const isShort = modified.length > 0 && modified.length <= MAX_MEASURED;
  const counts = isShort
    ? await (await import("./edit-sizes.js")).editSizes(ledger, modified)
    : undefined;
  return new Map(
    modified.map((finding) => {
      const { path, actual } = finding;
      const file = actual.kind === "file" && typeof actual.data === "string" ? actual.data : path;
      return [finding, { at: lstat(file)?.mtimeMs, lines: counts?.get(finding) }];
    }),
  );
}
