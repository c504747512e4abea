import { untrusted } from "../../layouts/trust.js";
import { type Release, tryLockSetup } from "../../ledger/lock.js";
import { addRun, finishRun } from "../../ledger/step-runs.js";
import { toProblem } from "../../model/errors.js";
import { awaitsFetch } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { ReportedChange, Result, Skip } from "../../model/plan.js";
import { isDue, type Job } from "../../model/setup.js";
import { shellWord } from "../../model/shell-word.js";
import { exitCodeOf } from "../../system/processes.js";
import type { Context } from "../context.js";
import { runVisibly } from "../shell.js";
import { type RepoStep, readStep, type StepStatus } from "./read-steps.js";

/**
 * Runs set-up steps in order, and records each run. A step may need those before it, so a repo's
 * later steps wait for one that did not succeed.
 */
export class StepRunner {
  /** The repos in which a `before` step has failed. Their files are not to be written. */
  readonly unprepared = new Set<string>();
  readonly #stopped = new Set<string>();

  /** `deployNeeded` writes the targets that a step needs. Without it, steps run as the disk is. */
  constructor(
    private readonly context: Context,
    private readonly deployNeeded?: (targets: readonly Path[]) => Promise<Result>,
  ) {}

  /** Runs the steps that are due, or with `again` all of them. No lock on files is held meanwhile. */
  async run(steps: readonly RepoStep[], { again = false } = {}): Promise<Result> {
    const changes: ReportedChange[] = [];
    const skipped: Skip[] = [];
    let first: RepoStep | undefined;
    for (const step of steps) first ??= await this.#ifDue(step, again);
    if (!first) return { operation: null, changes, skipped };
    const release: Release | undefined = this.context.dryRun ? () => {} : tryLockSetup();
    if (!release) return { operation: null, changes, skipped: [this.#leaveToOther(first)] };
    let operation: Result["operation"] = null;
    try {
      for (const { repo, step } of steps) {
        if (this.#stopped.has(repo.name)) continue;
        // An earlier step may have changed a watched file, and another dot may have run this one.
        const status = await this.#prepare({ repo, step }, again);
        if (!status) continue;
        if (step.needs?.length && repo.trusted && !this.context.dryRun) {
          const deployed = await this.deployNeeded?.(step.needs);
          changes.push(...(deployed?.changes ?? []));
          operation = deployed?.operation ?? operation;
        }
        const skip = this.#attempt(status);
        if (skip) {
          skipped.push(skip);
          if (!step.isIndependent || !repo.trusted) this.#stopped.add(repo.name);
        } else changes.push({ type: "run", path: repo.path, action: `run ${step.name}` });
      }
    } finally {
      release();
    }
    return { operation, changes, skipped };
  }

  async #ifDue(step: RepoStep, again: boolean): Promise<StepStatus | undefined> {
    const status = await readStep(this.context, step);
    return status && (again || step.step.repeats === "always" || isDue(status))
      ? status
      : undefined;
  }

  /** Only a step that is due gets its secrets fetched. With them, it may turn out to be done. */
  async #prepare(step: RepoStep, again: boolean): Promise<StepStatus | undefined> {
    const { dryRun, secretCache } = this.context;
    const status = await this.#ifDue(step, again);
    return status && !dryRun ? secretCache.whileFetching(() => this.#ifDue(step, again)) : status;
  }

  /** The other dot may be the one whose step has started this one. */
  #leaveToOther({ repo }: RepoStep): Skip {
    return { path: repo.path, reason: "another dot is running the set-up steps", expected: true };
  }

  #attempt({ step, repo, job, digest }: StepStatus): Skip | undefined {
    const { path } = repo;
    const what = `the step ${step.name}`;
    if (!repo.trusted) {
      const { message, hint } = untrusted(repo, what);
      return { path, reason: message, hint, expected: true };
    }
    if (typeof digest !== "string") {
      const isToBeFetched = this.context.dryRun && awaitsFetch({ problem: digest });
      const reason = `${what} cannot run: ${digest.message}`;
      return isToBeFetched ? undefined : { path, reason, hint: digest.hint };
    }
    const failure =
      job && !this.context.dryRun ? this.#start({ step, repo }, job, digest) : undefined;
    if (failure === undefined) return undefined;
    if (step.isIndependent) {
      return {
        path,
        reason: `${what} failed (${failure})`,
        hint: "the next `dot apply` runs it again",
      };
    }
    if (step.before) this.unprepared.add(repo.name);
    const waiting = step.before ? "the files and any later steps wait" : "any later steps wait";
    return {
      path,
      reason: `${what} failed (${failure}), so ${waiting}`,
      hint: `the next \`dot apply\` goes on from there; \`dot setup --done ${shellWord(step.name)}\` passes over it`,
    };
  }

  /** Returns why the step failed, if it did. */
  #start({ step, repo }: RepoStep, job: Job, digest: string): string | undefined {
    const { context } = this;
    context.reporter.note(`running the step ${step.name}`);
    const id = context.write((ledger) => addRun(ledger, step, digest, "unfinished"));
    const start = performance.now();
    const ended = runVisibly(repo, job.command, job);
    const [exit, duration] = [exitCodeOf(ended), Math.round(performance.now() - start)];
    context.write((ledger) => finishRun(ledger, id, exit, duration));
    // The step may have made or moved any directory.
    context.inspector.forgetLocations();
    if (ended.error) return toProblem(ended.error, "bash").message;
    return exit === 0 ? undefined : (ended.signal ?? `exit code ${exit}`);
  }
}
