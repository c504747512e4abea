import type { Context } from "../../engine/context.js";
import { findSteps, newSteps, type RepoStep } from "../../engine/setup/read-steps.js";
import { StepRunner } from "../../engine/setup/step-runner.js";
import { readStatus, type Status } from "../../engine/status/read-status.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { type Finding, isLocalEdit } from "../../model/finding.js";
import { joinResults, type Result } from "../../model/plan.js";
import { deploy } from "../apply/deploy.js";
import { fetchForReading, fetchForWriting } from "../apply/fetch.js";
import { deployNeeded } from "../apply/needed-targets.js";
import { planJoinedParts } from "../merge/merge.js";
import type { RepoSync } from "./repo-sync.js";

/** Runs the trusted repos' set-up steps, and deploys their files where that overwrites no local edit. */
export async function deployArrived(
  context: Context,
  syncs: readonly RepoSync[],
  pulled: Status,
): Promise<Result> {
  const names = new Set(
    syncs.flatMap(({ repo, git }) => (repo.trusted && git !== "halted" ? repo.name : [])),
  );
  const runner = new StepRunner(context, (paths) =>
    deployNeeded(context, paths, { isSelected: isSafeToDeploy }),
  );
  const stepsOf = (wanted: Wanted, before: boolean): RepoStep[] =>
    findSteps(wanted).filter(({ step }) => step.before === before && names.has(step.repo));
  const isSelected = (finding: Finding): boolean =>
    names.has(finding.repo ?? "") &&
    !runner.unprepared.has(finding.repo ?? "") &&
    isSafeToDeploy(finding);
  const classify = (wanted?: Wanted): Promise<Status> => readStatus(context, { wanted });

  const early = stepsOf(pulled.wanted, true);
  const before = [await runner.run(early)];
  const whole = await fetchForReading(context, pulled.wanted);
  if (whole) before.push(await runner.run(newSteps(stepsOf(whole, true), early)));
  const isStale = whole || before.some(({ changes }) => changes.length > 0);
  const { status, pinning } = context.dryRun
    ? { status: pulled, pinning: [] }
    : await fetchForWriting(context, isStale ? await classify() : pulled, {
        classify,
        isSelected,
        repos: names,
      });

  // A download or a secret that has just failed is named, although other errors are not.
  const known = new Set(
    pulled.findings.flatMap(({ path, state }) => (state === "error" ? path : [])),
  );
  const hasFailed = ({ path, state }: Finding): boolean => state === "error" && !known.has(path);
  const safe = status.findings.filter((it) => isSelected(it) || hasFailed(it));
  const joined = await planJoinedParts(context, safe);
  const findings = safe.filter(({ path }) => !joined.some((it) => it.path === path));
  const first = [...joined, ...pinning];
  const files = await deploy(context, { ...status, findings }, { first, overwrites: () => false });
  return joinResults([...before, files, await runner.run(stepsOf(status.wanted, false))]);
}

/** Whether deploying has written to the repo's lock. */
export function hasPinned({ changes }: Result, { open }: Wanted, { repo }: RepoSync): boolean {
  const lock = openRepoNamed(open, repo.name)?.contents.downloads?.lock;
  return changes.some(({ path }) => path === lock);
}

/** The only local edits that pass are conflicts, so that `apply` refuses them by name. */
function isSafeToDeploy(finding: Finding): boolean {
  const { state } = finding;
  if (state === "missing" || state === "error") return false;
  return state === "conflict" || !isLocalEdit(finding);
}
