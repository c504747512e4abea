import { latestRun, type StepRun } from "../../ledger/step-runs.js";
import { type Problem, toProblem } from "../../model/errors.js";
import { isWithin, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { SetupStep, StepState } from "../../model/setup.js";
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
  readonly lastRun: StepRun | undefined;
  /** What a run now would be recorded under, or why the step cannot run. */
  readonly digest: string | Problem;
}

/** The steps of all repos, or of one, in the order in which they run. It runs none of them. */
export function readSteps(context: Context, wanted: Wanted, only?: string): StepStatus[] {
  return findSteps(wanted, only).map((it) => readStep(context, it));
}

/** The same steps, without the work of telling how each stands. */
export function findSteps({ open }: Wanted, only?: string): RepoStep[] {
  return open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) => (contents.steps?.() ?? []).map((step) => ({ repo, step })))
    .sort((a, b) => Number(b.step.before) - Number(a.step.before));
}

export function readStep(context: Context, { repo, step }: RepoStep): StepStatus {
  const lastRun = latestRun(context.ledger, step);
  const digest = digestOf(context, repo, step);
  return { step, repo, lastRun, digest, state: stateAfter(lastRun, digest) };
}

function stateAfter(run: StepRun | undefined, digest: string | Problem): StepState {
  if (run?.digest !== digest) return "pending";
  return run.outcome === "done" || run.outcome === "marked" ? "done" : "failed";
}

/** Files of the repo count by their relative names, so that moving the repo runs nothing again. */
function digestOf({ inspector }: Context, repo: Repo, step: SetupStep): string | Problem {
  try {
    const watched = step.watched().map((path) => {
      const snapshot = inspector.snapshot(realPath(path));
      const name = isWithin(path, repo.path) ? relativePath(path, repo.path) : path;
      return `${name}\0${isContent(snapshot) ? snapshot.hash : ""}`;
    });
    return hashText(JSON.stringify([step.command(), [...new Set(watched)].sort()]));
  } catch (error) {
    return toProblem(error);
  }
}
