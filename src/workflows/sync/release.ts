import { loadContent } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planKeepOurs, planTakeTheirs } from "../../engine/plan/host-conflicts.js";
import { planUnlink } from "../../engine/plan/unlink.js";
import { isOwnLink } from "../../engine/status/inspect-target.js";
import type { Status } from "../../engine/status/read-status.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { type Finding, isHostConflict } from "../../model/finding.js";
import { baseRecord, buildPlan, type Change, type Result, replacement } from "../../model/plan.js";

/** Settles what a pull leaves of files that no longer come from their source as they did. */
export function releaseFromSources(
  context: Context,
  { wanted, findings }: Status,
): Promise<Result> {
  const steps = findings
    .filter(({ repo }) => repo !== null && wanted.repo(repo)?.trusted)
    .map((finding) => planEndConflict(context, wanted, finding) ?? planDetach(context, finding));
  return executePlan(context, buildPlan(steps));
}

/**
 * If one host ignores or untracks a file that another has edited, git sees a conflict. There is
 * none: each host keeps its own file, and the source goes.
 */
function planEndConflict(context: Context, wanted: Wanted, finding: Finding): Change | undefined {
  if (!isHostConflict(finding) || finding.entry) return undefined;
  const { path, repo, base, hostConflict } = finding;
  const { contents } = openRepoNamed(wanted.open, repo) ?? {};
  const target = base ? path : contents?.targetOfSource?.(hostConflict.source);
  if (!target || !wanted.ignores(target)) return undefined;
  const release = { path: target, action: "release" };
  if (finding.source.kind === "absent")
    return { ...planKeepOurs(context.inspector, finding), ...release };
  if (finding.source.kind !== "file" || hostConflict.readTheirs().size > 0) return undefined;
  const dropping = planTakeTheirs(context.inspector, finding);
  return {
    ...dropping,
    ...release,
    effects: [...planUnlink(context, target, hostConflict.source, base), ...dropping.effects],
    records: base ? [baseRecord(target, base, null)] : [],
  };
}

/** A link must not show the raw text of a source that has become a template, if that cannot be rendered yet. */
function planDetach(
  { inspector, ledger }: Context,
  { path, problem, entry, base }: Finding,
): Change | undefined {
  if (!problem || entry?.origin.type !== "generated" || base?.method !== "symlink")
    return undefined;
  const onDisk = inspector.snapshot(path);
  const content =
    onDisk.kind === "symlink" &&
    isOwnLink(inspector, path, onDisk, base) &&
    loadContent(ledger, base);
  if (!content) return undefined;
  const records = [baseRecord(path, base, { ...base, method: "copy" })];
  return { path, action: "copy", effects: [replacement(path, onDisk, content)], records };
}
