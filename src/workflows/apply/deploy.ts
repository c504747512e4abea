import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planActions } from "../../engine/plan/actions.js";
import { readStatus, type Status } from "../../engine/status/read-status.js";
import { awaitsFetch, type Finding, isInUnfetchedDirectory } from "../../model/finding.js";
import { buildPlan, type Change, NO_CHANGES, type Result } from "../../model/plan.js";
import { freeMemoryAfter } from "../../system/memory.js";
import { planApply, planUnfetched } from "./plan.js";

export interface DeployOptions {
  /** Set to false to run no actions. */
  readonly actions?: boolean | undefined;
  /** Changes to make ahead of the rest, in the same operation. */
  readonly first?: readonly Change[] | undefined;
  /** Whether a local edit of this target may be overwritten. */
  overwrites(finding: Finding): boolean;
}

/** Plans and executes what brings these findings' targets to the state that the repos ask for. */
export async function deploy(
  context: Context,
  { wanted, paths, findings }: Omit<Status, "total">,
  { actions = true, first = [], overwrites }: DeployOptions,
): Promise<Result> {
  const named = new Set(paths);
  const steps = findings
    .filter((it) => !isInUnfetchedDirectory(it))
    .map((finding) =>
      context.dryRun && awaitsFetch(finding)
        ? planUnfetched(finding, overwrites(finding))
        : planApply(context.inspector, finding, {
            force: overwrites(finding),
            named: named.has(finding.path),
          }),
    );
  freeMemoryAfter(steps.length);
  const files = buildPlan([...first, ...steps]);
  const plan = {
    ...files,
    actions: actions ? planActions(context.ledger, wanted, files.changes, findings) : undefined,
  };
  const result = await executePlan(context, plan, (path) => wanted.directoryModes.get(path)?.mode);

  // Reading the status records the bases and first versions of the files behind a new directory link.
  const linked = files.changes
    .map(({ path }) => path)
    .filter((path) => wanted.entries.get(path)?.origin.type === "directory");
  if (linked.length > 0 && !context.dryRun) {
    await readStatus(context, { paths: linked, wanted, orphans: false, lenient: true });
  }
  return result;
}

/**
 * Deploys the generated targets whose conflict between hosts was just resolved. That takes a second
 * operation, because such a target can only be generated once its new source is on disk.
 */
export async function deploySettled(
  context: Context,
  findings: readonly Finding[],
  { changes }: Result,
  {
    force = false,
    actions,
  }: { readonly force?: boolean | undefined; readonly actions?: boolean | undefined },
): Promise<Result> {
  const generated = findings.filter(
    (it) => it.hostConflict && it.entry?.origin.type === "generated",
  );
  const settled = new Set(
    generated.map(({ path }) => path).filter((path) => changes.some((it) => it.path === path)),
  );
  if (settled.size === 0 || context.dryRun) return NO_CHANGES;
  const status = await readStatus(context, { orphans: false });
  const due = status.findings.filter(
    ({ path, state }) =>
      settled.has(path) && (force || state === "outdated" || state === "unlinked"),
  );
  return deploy(context, { ...status, findings: due }, { actions, overwrites: () => force });
}
