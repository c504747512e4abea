import { latestRun, latestSuccessOf, type StepRun } from "../../ledger/step-runs.js";
import { type Problem, toProblem } from "../../model/errors.js";
import { isWithin, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { Job, SetupStep, StepState } from "../../model/setup.js";
import { isContent } from "../../model/snapshot.js";
import { hashText } from "../../system/hash.js";
import { realPath } from "../../system/read.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";

export interface RepoStep {
  readonly step: SetupStep;
  readonly repo: Repo;
}

/** How a set-up step stands on this host. */
export interface StepStatus extends RepoStep {
  readonly state: StepState;
  /** Undefined if it cannot be told. */
  readonly job?: Job;
  readonly lastRun: StepRun | undefined;
  /** What a run now would be recorded under, or why the step cannot run. */
  readonly digest: string | Problem;
}

/** The steps of all repos, or of one, in the order in which they run. It runs none of them. */
export async function readSteps(
  context: Context,
  wanted: Wanted,
  only?: string,
): Promise<StepStatus[]> {
  const all: (StepStatus | undefined)[] = [];
  for (const step of findSteps(wanted, only)) all.push(await readStep(context, step));
  return all.filter((status) => status !== undefined);
}

/** The same steps, without the work of telling how each stands. */
export function findSteps({ open }: Wanted, only?: string): RepoStep[] {
  return open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) => (contents.steps?.() ?? []).map((step) => ({ repo, step })))
    .sort((a, b) => Number(b.step.before) - Number(a.step.before));
}

/** The steps that an earlier reading of the repos did not have. */
export function newSteps(steps: readonly RepoStep[], known: readonly RepoStep[]): RepoStep[] {
  return steps.filter(
    ({ step }) => !known.some((it) => it.step.repo === step.repo && it.step.name === step.name),
  );
}

/** Undefined for a step that has nothing to run on this host. */
export async function readStep(
  context: Context,
  { repo, step }: RepoStep,
): Promise<StepStatus | undefined> {
  const { ledger } = context;
  const latest = latestRun(ledger, step);
  try {
    const job = await step.job();
    if (!job) return undefined;
    const digest = digestOf(context, repo, job);
    const lastRun =
      (step.repeats === "never" && latestSuccessOf(ledger, repo.name, digest)) || latest;
    return { step, repo, job, lastRun, digest, state: stateOf(job, digest, lastRun) };
  } catch (error) {
    return { step, repo, lastRun: latest, digest: toProblem(error), state: "pending" };
  }
}

function stateOf(job: Job, digest: string, run: StepRun | undefined): StepState {
  const { ranElsewhereAt, isDone } = job;
  if (isDone) return "done";
  if (isDone === false && run?.outcome === "done") return "pending";
  if (ranElsewhereAt !== undefined && ranElsewhereAt >= (run?.at ?? 0)) return "done";
  if (run?.digest !== digest) return "pending";
  return run.outcome === "done" || run.outcome === "marked" ? "done" : "failed";
}

/** Files of the repo count by their relative names, so that moving the repo runs nothing again. */
function digestOf({ inspector }: Context, repo: Repo, job: Job): string {
  if (job.script) return hashText(job.script.bytes.toString("latin1"));
  const watched = (job.watched ?? []).map((path) => {
    const snapshot = inspector.snapshot(realPath(path));
    const name = isWithin(path, repo.path) ? relativePath(path, repo.path) : path;
    return `${name}\0${isContent(snapshot) ? snapshot.hash : ""}`;
  });
  return hashText(JSON.stringify([job.command, [...new Set(watched)].sort()]));
}
