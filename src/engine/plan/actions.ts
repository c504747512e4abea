import { readPendingActions } from "../../ledger/actions.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Action, Entry } from "../../model/entry.js";
import type { Finding } from "../../model/finding.js";
import { groupBy } from "../../model/group-by.js";
import { isExecutable } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { ActionStep, Change, PlannedActions } from "../../model/plan.js";
import type { Wanted } from "../wanted/wanted.js";

/** The actions that these changes call for, and those that an earlier apply left pending. */
export function planActions(
  ledger: Ledger,
  wanted: Wanted,
  changes: readonly Change[],
  findings: readonly Finding[],
): PlannedActions {
  const paths = new Set(changes.map(({ path }) => path));
  // The entries stay in the repos' own order, because their actions may depend on it.
  const written = [...wanted.entries.values()].filter(({ target }) => paths.has(target));
  const [before, after] = [new StepList(wanted), new StepList(wanted)];

  for (const { contents } of wanted.open) {
    for (const action of contents.beforeApply?.() ?? []) before.add(action, "always");
  }
  for (const entry of written) {
    for (const action of entry.before ?? []) before.add(action, "entry-written", entry);
    for (const action of entry.after ?? []) after.add(action, "entry-written", entry);
  }
  for (const [path, pending] of groupBy(readPendingActions(ledger), (it) => it.path)) {
    const entry = paths.has(path) ? undefined : wanted.entries.get(path);
    const actions = entry?.after?.filter(({ name }) => pending.some((it) => it.name === name));
    for (const action of actions ?? []) after.add(action, "entry-written", entry);
  }
  const executables = executablesWritten(findings, paths);
  for (const { repo, contents } of wanted.open) {
    const { always = [], ifWritten = [] } = contents.afterApply?.(executables) ?? {};
    for (const action of always) after.add(action, "always");
    if (!written.some((entry) => entry.repo === repo.name)) continue;
    for (const action of ifWritten) after.add(action, "repo-written");
  }
  return { before: before.steps, after: after.steps };
}

function executablesWritten(findings: readonly Finding[], written: ReadonlySet<Path>): Path[] {
  return findings.flatMap(({ path, entry, wanted }) => {
    const isWritten = written.has(entry?.linkedDirectory ?? path);
    return wanted.kind === "file" && isExecutable(wanted.mode) && isWritten ? path : [];
  });
}

/** Collects steps in order. Actions with the same repo and command share one step. */
class StepList {
  readonly #steps = new Map<string, ActionStep & { readonly entries: Entry[] }>();

  constructor(private readonly wanted: Wanted) {}

  get steps(): ActionStep[] {
    return [...this.#steps.values()];
  }

  add(action: Action, when: ActionStep["when"], entry?: Entry): void {
    const key = `${action.repo}\0${commandOrName(action)}`;
    const scriptRepo = action.script && this.wanted.entries.get(action.script)?.repo;
    const step = this.#steps.get(key) ?? { action, when, scriptRepo, entries: [] };
    if (entry) step.entries.push(entry);
    // If a step has two conditions, the one that holds more often applies.
    this.#steps.set(
      key,
      step.when === "always" || when === "entry-written" ? step : { ...step, when },
    );
  }
}

/**
 * The action's command, or its name if the command cannot be rendered. Running the action then
 * reports why.
 */
function commandOrName(action: Action): string {
  try {
    return action.command;
  } catch {
    return action.name;
  }
}
