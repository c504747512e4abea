import { untrusted } from "../../layouts/trust.js";
import { type Release, tryLockSetup } from "../../ledger/lock.js";
import { addRun, finishRun } from "../../ledger/step-runs.js";
import { toProblem } from "../../model/errors.js";
import type { ReportedChange, Result, Skip } from "../../model/plan.js";
import { isDue } from "../../model/setup.js";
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

  constructor(private readonly context: Context) {}

  /** Runs the steps that are due, or with `again` all of them. No lock on files is held meanwhile. */
  run(steps: readonly RepoStep[], { again = false } = {}): Result {
    const changes: ReportedChange[] = [];
    const skipped: Skip[] = [];
    const first = steps.find((it) => again || isDue(readStep(this.context, it)));
    if (!first) return { operation: null, changes, skipped };
    const release: Release | undefined = this.context.dryRun ? () => {} : tryLockSetup();
    if (!release) return { operation: null, changes, skipped: [this.#leaveToOther(first)] };
    try {
      for (const { repo, step } of steps) {
        // An earlier step may have changed a watched file, and another dot may have run this one.
        const status = readStep(this.context, { repo, step });
        if (this.#stopped.has(repo.name) || !(again || isDue(status))) continue;
        const skip = this.#attempt(status);
        if (skip) {
          skipped.push(skip);
          this.#stopped.add(repo.name);
        } else changes.push({ type: "run", path: repo.path, action: `run ${step.name}` });
      }
    } finally {
      release();
    }
    return { operation: null, changes, skipped };
  }

  /** The other dot may be the one whose step has started this one. */
  #leaveToOther({ repo }: RepoStep): Skip {
    return { path: repo.path, reason: "another dot is running the set-up steps", expected: true };
  }

  #attempt({ step, repo, digest }: StepStatus): Skip | undefined {
    const { path } = repo;
    const what = `the step ${step.name}`;
    if (!repo.trusted) {
      const { message, hint } = untrusted(repo, what);
      return { path, reason: message, hint, expected: true };
    }
    if (typeof digest !== "string")
      return { path, reason: `${what} cannot run: ${digest.message}`, hint: digest.hint };
    const failure = this.context.dryRun ? undefined : this.#start({ step, repo }, digest);
    if (failure === undefined) return undefined;
    if (step.before) this.unprepared.add(repo.name);
    const waiting = step.before ? "the files and any later steps wait" : "any later steps wait";
    return {
      path,
      reason: `${what} failed (${failure}), so ${waiting}`,
      hint: `the next \`dot apply\` goes on from there; \`dot setup --done ${shellWord(step.name)}\` passes over it`,
    };
  }

  /** Returns why the step failed, if it did. */
  #start({ step, repo }: RepoStep, digest: string): string | undefined {
    const { context } = this;
    context.reporter.note(`running the step ${step.name}`);
    const id = context.write((ledger) => addRun(ledger, step, digest, "unfinished"));
    const start = performance.now();
    const ended = runVisibly(repo, step.command(), {});
    const [exit, duration] = [exitCodeOf(ended), Math.round(performance.now() - start)];
    context.write((ledger) => finishRun(ledger, id, exit, duration));
    // The step may have made or moved any directory.
    context.inspector.forgetLocations();
    if (ended.error) return toProblem(ended.error, "bash").message;
    return exit === 0 ? undefined : (ended.signal ?? `exit code ${exit}`);
  }
}
