import type { Interfaces } from "@oclif/core";
import type { Output } from "../views/output.js";
import type { Session } from "../workflows/session/session.js";

export const GROUPS = ["daily", "past", "inventory", "upkeep"] as const;

/** A command: oclif's flags and arguments in, one workflow called, one view out. */
export interface Definition<F = object, A = object> {
  readonly group: (typeof GROUPS)[number];
  readonly summary: string;
  readonly description?: string;
  readonly examples: readonly string[];
  /** An argument with `multiple` takes the rest of the line. */
  readonly args?: A;
  readonly flags?: F;
  readonly hidden?: boolean;
  run(invocation: Invocation<F, A>): Promise<Output>;
}

export interface Invocation<F, A> {
  readonly flags: Interfaces.InferredFlags<F>;
  readonly args: Interfaces.InferredArgs<A>;
  /**
   * Opens the ledger, for a dry run if `--dry-run` was given. A profile other than the stored one,
   * by default `$DOT_PROFILE`, makes it a preview; `null` never does.
   */
  open(options?: OpenOptions): Promise<Session>;
}

export interface OpenOptions {
  readonly profile?: string | null | undefined;
  readonly dryRun?: boolean;
}

export function command<F extends object = object, A extends object = object>(
  definition: Definition<F, A>,
): Definition<F, A> {
  return definition;
}
