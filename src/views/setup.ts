import type { StepStatus } from "../engine/setup/read-steps.js";
import { isDue, type StepState } from "../model/setup.js";
import { shellWord } from "../model/shell-word.js";
import type { Colour } from "./colour.js";
import { ago } from "./format.js";
import type { Output, Screen } from "./output.js";
import type { Suggestion } from "./suggestions.js";
import { type Cell, table } from "./table.js";

const COLOURS: Readonly<Record<StepState, Colour>> = {
  pending: "cyan",
  failed: "red",
  done: "green",
};

export function stepStateCell(state: StepState): Cell {
  return { text: state, colour: COLOURS[state] };
}

export function stepsOutput(steps: readonly StepStatus[]): Output {
  return {
    json: () => ({
      setup: steps.map(({ step: { name, repo, before }, state, lastRun, digest }) => ({
        name,
        state,
        repo,
        before,
        at: lastRun ? new Date(lastRun.at).toISOString() : null,
        duration: lastRun?.duration ?? null,
        exit: lastRun?.exit ?? null,
        error: typeof digest === "string" ? undefined : digest,
      })),
    }),
    text: (screen) => stepsText(screen, steps),
  };
}

async function stepsText(screen: Screen, steps: readonly StepStatus[]): Promise<string> {
  if (steps.length === 0)
    return "This host has no set-up steps. They go under `setup` in dot.yaml.";
  const rows = steps.map((it) => [
    stepStateCell(it.state),
    it.step.name,
    it.repo.name,
    describeStep(it),
  ]);
  const listed = await table(screen, ["STATE", "STEP", "REPO", "DETAIL"], rows);
  return steps.some(isDue)
    ? `${listed}\n\n\`dot apply\` runs the steps that are not done.`
    : listed;
}

export function describeStep({ step, repo, job, state, lastRun, digest }: StepStatus): string {
  if (typeof digest !== "string") return digest.message;
  if (state === "done" && step.repeats === "always") return "runs on every apply";
  if (state === "done" && job?.ranElsewhereAt !== undefined && lastRun?.digest !== digest)
    return `${repo.layout} has run it`;
  if (step.upgrades && job?.isDone) return `${step.upgrades} is there`;
  if (step.upgrades && state === "pending") return `${step.upgrades} is missing`;
  if (!lastRun) return "has not run here";
  const { outcome, at, duration, exit } = lastRun;
  if (state === "pending") return `changed since its run ${ago(at)}`;
  if (outcome === "marked") return `marked as run ${ago(at)}`;
  if (outcome === "unfinished") return `started ${ago(at)}, and has not finished`;
  const took = `${ago(at)}, for ${((duration ?? 0) / 1000).toFixed(1)} s`;
  return outcome === "done" ? `ran ${took}` : `ran ${took}: exit code ${exit}`;
}

/** The commands that resolve a step that is due. */
export function suggestionsForStep({ repo }: StepStatus): Suggestion[] {
  const trust: Suggestion = [
    `dot repo trust ${shellWord(repo.name)}`,
    "let the repo run its steps",
  ];
  return [
    ...(repo.trusted ? [] : [trust]),
    ["dot apply", "run the step"],
    ["dot setup --done <step>", "mark the step as run"],
  ];
}
