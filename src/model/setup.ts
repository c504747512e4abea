import type { Path } from "./paths.js";

/** A command that runs once on each host, and again when its text or a watched file changes. */
export interface SetupStep {
  readonly name: string;
  readonly repo: string;
  /** Whether it runs before the files are written, and not after. */
  readonly before: boolean;
  /** Throws if it cannot be told whether or what this host is to run, as for an open question. */
  command(): string;
  watched(): Path[];
}

export const STEP_STATES = ["pending", "failed", "done"] as const;
export type StepState = (typeof STEP_STATES)[number];

/** All that a host tells others about a step. */
export interface StepSummary {
  readonly name: string;
  readonly state: StepState;
}

export function summariseSteps(
  steps: readonly { readonly step: SetupStep; readonly state: StepState }[],
): StepSummary[] {
  return steps.map(({ step: { name }, state }) => ({ name, state }));
}

export function isDue({ state }: Pick<StepSummary, "state">): boolean {
  return state !== "done";
}
