import type { Context } from "../engine/context.js";
import { readSteps, type StepStatus } from "../engine/setup/read-steps.js";
import { StepRunner } from "../engine/setup/step-runner.js";
import { selectedRepoName } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { untrusted } from "../layouts/trust.js";
import { addRun } from "../ledger/step-runs.js";
import { DotError } from "../model/errors.js";
import type { Result } from "../model/plan.js";
import { isDue } from "../model/setup.js";
import { suggest } from "../model/suggest.js";

export interface StepSelection {
  /** Without names, all steps. */
  readonly names?: readonly string[] | undefined;
  readonly repo?: string | undefined;
}

export async function listSteps(
  context: Context,
  { names = [], repo }: StepSelection,
): Promise<StepStatus[]> {
  const only = selectedRepoName(context, repo);
  const steps = await readSteps(context, await Wanted.readAll(context), only);
  const known = steps.map(({ step }) => step.name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined)
    return steps.filter(({ step }) => names.length === 0 || names.includes(step.name));
  const meant = suggest(unknown, known);
  throw new DotError(
    "no-such-step",
    `this host has no step named "${unknown}"`,
    meant ? `did you mean "${meant}"?` : "`dot setup` lists the steps whose `when` holds here",
  );
}

export async function rerunSteps(context: Context, selection: StepSelection): Promise<Result> {
  const steps = await listSteps(context, selection);
  const held = steps.find(({ repo }) => !repo.trusted);
  if (held) throw untrusted(held.repo, `the step ${held.step.name}`);
  return new StepRunner(context).run(steps, { again: true });
}

/** Records the steps as run, for a host that was set up by other means. */
export async function markStepsDone(context: Context, selection: StepSelection): Promise<Result> {
  const due = (await listSteps(context, selection)).filter(isDue).map((status) => {
    if (typeof status.digest !== "string") throw DotError.from(status.digest);
    return { ...status, digest: status.digest };
  });
  if (due.length > 0 && !context.dryRun) {
    context.write((ledger) => {
      for (const { step, digest } of due) addRun(ledger, step, digest, "marked");
    });
  }
  const changes = due.map(({ step, repo }) => ({ path: repo.path, action: `mark ${step.name}` }));
  return { operation: null, changes, skipped: [] };
}
