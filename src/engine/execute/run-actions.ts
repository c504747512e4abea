import {
  dequeueAction,
  type PendingAction,
  queueAction,
  readPendingActions,
} from "../../ledger/actions.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { ActionStep, Plan, PlannedActions, Result } from "../../model/plan.js";
import type { Context } from "../context.js";
import { ActionRunner } from "./action-runner.js";
import { forgetDeletedFiles } from "./action-trust.js";

/**
 * Runs a plan's actions around `write`, which carries out its changes. No lock is held while an
 * action runs, because the action may run dot.
 */
export async function withActions(
  context: Context,
  plan: Plan,
  { before, after }: PlannedActions,
  write: (plan: Plan) => Promise<Result>,
): Promise<Result> {
  forgetDeletedFiles(context);
  const runner = new ActionRunner(context);

  const failed = before.filter((step) => runner.run(step, notWrittenNote(step)) === "failed");
  const blocked = new Set(failed.flatMap(({ entries }) => entries.map(({ target }) => target)));

  // Actions are queued before the writes, so that neither a crash nor a failure loses one.
  updateQueue(
    context,
    queueAction,
    pendingFor(after).filter(({ path }) => !blocked.has(path)),
  );
  const result = await write({
    ...plan,
    changes: plan.changes.filter(({ path }) => !blocked.has(path)),
  });

  const unwritten = new Set([...blocked, ...result.skipped.map(({ path }) => path)]);
  const queued = readPendingActions(context.ledger).filter(({ path }) => !unwritten.has(path));
  const unfinished = stepsStillDue(after, plan, result, unwritten).filter(
    (step) =>
      runner.run(step, step.entries.length > 0 ? ", after the file was written" : "") !== "done",
  );
  const stays = new Set(pendingFor(unfinished).map(queueKey));
  updateQueue(
    context,
    dequeueAction,
    queued.filter((action) => !stays.has(queueKey(action))),
  );

  return {
    operation: result.operation,
    changes: [...result.changes, ...runner.ran],
    skipped: [...result.skipped, ...runner.skipped],
  };
}

/**
 * The `after` steps, without the entries that were not written, and without any step that is then
 * not needed.
 */
function stepsStillDue(
  steps: readonly ActionStep[],
  plan: Plan,
  result: Result,
  unwritten: ReadonlySet<string>,
): ActionStep[] {
  const done = new Set(result.changes.map(({ path }) => path));
  const wroteRepo = (repo: string): boolean =>
    plan.changes.some(
      ({ path, records }) =>
        done.has(path) && records.some((it) => it.table === "entries" && it.after?.repo === repo),
    );
  return steps
    .map((step) => ({
      ...step,
      entries: step.entries.filter(({ target }) => !unwritten.has(target)),
    }))
    .filter(
      ({ when, entries, action }) =>
        when === "always" ||
        entries.length > 0 ||
        (when === "repo-written" && wroteRepo(action.repo)),
    );
}

function pendingFor(steps: readonly ActionStep[]): PendingAction[] {
  return steps.flatMap(({ action, entries }) =>
    entries.map(({ target }) => ({ path: target, name: action.name })),
  );
}

function queueKey({ path, name }: PendingAction): string {
  return `${name}\0${path}`;
}

function updateQueue(
  context: Context,
  update: (ledger: Ledger, action: PendingAction) => void,
  actions: readonly PendingAction[],
): void {
  if (actions.length === 0 || context.dryRun) return;
  context.write((ledger) => {
    for (const action of actions) update(ledger, action);
  });
}

function notWrittenNote({ entries: { length } }: ActionStep): string {
  if (length === 0) return "";
  return length === 1
    ? ", so the file was not written"
    : `, so none of its ${length} files was written`;
}
