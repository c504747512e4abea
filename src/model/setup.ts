import type { Path } from "./paths.js";

/** A command that runs once on each host, and again when its text or a watched file changes. */
export interface SetupStep {
  readonly name: string;
  readonly repo: string;
  /** Whether it runs before the files are written, and not after. */
  readonly before: boolean;
  /**
   * With `never`, a job that has run before does not run again, whatever its step was called. With
   * `always`, every apply runs it, and it is `pending` only as any other step would be.
   */
  readonly repeats?: "never" | "always" | undefined;
  /** No later step waits for it, if it fails. */
  readonly isIndependent?: boolean | undefined;
  /** The targets that are written before it, although it runs before the others. */
  readonly needs?: readonly Path[] | undefined;
  /** The directory that it makes. `dot upgrade` runs the step again, to bring that up to date. */
  readonly upgrades?: Path | undefined;
  /**
   * What this host is to run; undefined if nothing. Throws if that cannot be told, as for an open
   * question.
   */
  job(): Promise<Job | undefined>;
}

export interface Job extends CommandOptions {
  readonly command: string;
  readonly watched?: readonly Path[] | undefined;
  /** When the repo's own tool last ran this same job on this host. */
  readonly ranElsewhereAt?: number | undefined;
  /** Whether its result is there, where the disk tells that. It outranks any recorded success. */
  readonly isDone?: boolean | undefined;
}

/** How a command of a repo runs. */
export interface CommandOptions {
  /** By default the repo. */
  readonly cwd?: Path | undefined;
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** It is written to a temporary file, whose path becomes the command's last word. */
  readonly script?: Script | undefined;
}

interface Script {
  readonly name: string;
  readonly bytes: Buffer;
  /** Where its file is made, if not in the usual temporary directory. */
  readonly directory?: Path | undefined;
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
