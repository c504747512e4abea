import type { StepStatus } from "../engine/setup/read-steps.js";
import { awaitsFetch, changedKeys, type Finding } from "../model/finding.js";
import { groupBy } from "../model/group-by.js";
import { comparePaths } from "../model/paths.js";
import { isDue, summariseSteps } from "../model/setup.js";
import { STATES } from "../model/state.js";
import type { Drift, Edit } from "../workflows/drift/drift.js";
import { STATE_COLOURS } from "./colour.js";
import { describeFinding } from "./detail.js";
import { count, printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { describeStep, stepStateCell, suggestionsForStep } from "./setup.js";
import { suggestionLines, suggestionsFor } from "./suggestions.js";
import { type Cell, table } from "./table.js";

export function driftOutput(
  drift: Drift,
  { all, quiet }: { readonly all: boolean; readonly quiet: boolean },
): Output {
  const { host, findings, repos, steps } = drift;
  const drifted = findings.filter(({ state }) => state !== "ok");
  const clean = drifted.length === 0 && !steps.some(isDue);
  return {
    json: () => ({
      clean,
      entries: (all ? findings : drifted).map((finding) => {
        const { path, state, repo, problem, partial } = finding;
        const error = state === "error" ? problem : undefined;
        return { host, path, state, repo, keys: partial && changedKeys(finding), error };
      }),
      repos,
      setup: summariseSteps(steps),
    }),
    text: (screen) => (quiet ? "" : driftText(screen, drift, all)),
    exit: clean ? 0 : 1,
  };
}

export async function driftText(
  screen: Screen,
  { findings, total, repos, pendingActions, edits, steps }: Drift,
  all: boolean,
): Promise<string> {
  const drifted = findings.filter(({ state }) => state !== "ok");
  const shown = (all ? [...findings] : drifted).sort(
    (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || comparePaths(a.path, b.path),
  );
  const due = steps.filter(isDue);
  const rows = [...toRows(shown, edits), ...(all ? steps : due).map(stepRow)];
  const body = rows.length > 0 ? [await table(screen, ["STATE", "PATH", "DETAIL"], rows), ""] : [];
  return [
    ...body,
    summary(total, drifted.length, due.length, repos.length),
    ...nextSteps(shown, due),
    ...pendingActions.map(
      (name) => `The action ${printable(name)} has yet to succeed: run \`dot apply\`.`,
    ),
    ...repos.flatMap(unsyncedLines),
  ].join("\n");
}

/** Files that fail for one and the same reason, such as a missing repo, share a row. */
function toRows(findings: readonly Finding[], edits: ReadonlyMap<Finding, Edit>): Cell[][] {
  const alike = groupBy(findings, (it) => (it.problem ? `${it.state} ${it.problem.message}` : it));
  return [...alike.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const path = rest.length > 0 ? `${first.path} and ${rest.length} more` : first.path;
    return [
      [
        { text: first.state, colour: STATE_COLOURS[first.state] },
        path,
        describeFinding(first, edits.get(first)),
      ],
    ];
  });
}

function stepRow(status: StepStatus): Cell[] {
  return [stepStateCell(status.state), `the step ${status.step.name}`, describeStep(status)];
}

function summary(total: number, drifted: number, due: number, repos: number): string {
  const sentences = [
    ...(drifted > 0 ? [`${drifted} of ${count(total, "file")} drifted.`] : []),
    ...(due > 0 ? [`${count(due, "set-up step is", "set-up steps are")} due.`] : []),
  ];
  if (sentences.length > 0) return sentences.join(" ");
  if (total > 0 || repos > 0) return `No drift in ${count(total, "file")}.`;
  return "Nothing is tracked yet. Start with `dot track ~/.vimrc`, or `dot repo add <path>`.";
}

function nextSteps(findings: readonly Finding[], due: readonly StepStatus[]): string[] {
  const hints = new Set([
    ...findings.flatMap((it) => (awaitsFetch(it) ? [] : (it.problem?.hint ?? []))),
    ...due.flatMap(({ digest }) => (typeof digest === "string" ? [] : digest.hint)),
  ]);
  return [
    ...suggestionLines([...due.flatMap(suggestionsForStep), ...findings.flatMap(suggestionsFor)]),
    ...[...hints].slice(0, 10).map((hint) => `  hint: ${printable(hint)}`),
  ];
}

/** A line about the work in a repo that has not reached its remote, if there is any. */
export function unsyncedLines({ name, uncommitted, unpushed }: Drift["repos"][number]): string[] {
  const work = [
    ...(uncommitted > 0 ? [count(uncommitted, "uncommitted change")] : []),
    ...(unpushed > 0 ? [count(unpushed, "unpushed commit")] : []),
  ];
  return work.length > 0 ? [`The repo ${name} has ${work.join(" and ")}: run \`dot sync\`.`] : [];
}
