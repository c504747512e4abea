import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import { type ActionStep, type ReportedChange, type Skip, skipFor } from "../../model/plan.js";
import { expand } from "../../system/home.js";
import type { Context } from "../context.js";
import { runVisibly } from "../shell.js";
import { findRepo } from "../wanted/open-repos.js";
import { whyHeldBack } from "./action-trust.js";

/** The system accepts at most 128 KiB in one environment variable. */
const MAX_VARIABLE_LENGTH = 30_000;

/** Runs actions one at a time, and collects what happened for the result. */
export class ActionRunner {
  /** What ran, or would run if this were not a dry run. */
  readonly ran: ReportedChange[] = [];
  readonly skipped: Skip[] = [];

  constructor(private readonly context: Context) {}

  /** `consequence` ends the message of a failure, and says what that means for the files. */
  run(step: ActionStep, consequence: string): "done" | "held-back" | "failed" {
    const { action, entries } = step;
    const path = entries[0]?.target ?? action.script ?? action.cwd;
    const heldBack = whyHeldBack(this.context, step);
    if (heldBack) {
      this.skipped.push({ ...skipFor(path, heldBack), expected: true });
      return "held-back";
    }
    const failure = this.context.dryRun ? undefined : this.#start(step);
    if (failure === undefined) {
      this.ran.push({ type: "run", path, action: action.script ? "run" : `run ${action.name}` });
      return "done";
    }
    this.skipped.push({
      path,
      reason: `the action ${action.name} failed (${failure})${consequence}`,
      hint: "fix it; the next `dot apply` tries it again, and `--no-actions` does without",
    });
    return "failed";
  }

  /** Returns why the action failed, if it did. */
  #start({ action, entries }: ActionStep): string | undefined {
    try {
      const options = { cwd: action.cwd, env: { ...targetVariables(entries), ...action.env } };
      const { status, signal, error } = runVisibly(
        findRepo(this.context, action.repo),
        action.command,
        options,
      );
      if (error) throw error;
      return status === 0 ? undefined : (signal ?? `exit code ${status}`);
    } catch (error) {
      return toProblem(error).message;
    }
  }
}

function targetVariables(entries: readonly Entry[]): Record<string, string> {
  const [first] = entries;
  const all = entries.map(({ target }) => expand(target)).join("\n");
  return {
    DOT_TARGET: first ? expand(first.target) : "",
    DOT_SOURCE: first?.source ? expand(first.source) : "",
    DOT_TARGETS:
      all.length > MAX_VARIABLE_LENGTH
        ? all.slice(0, all.lastIndexOf("\n", MAX_VARIABLE_LENGTH))
        : all,
  };
}
