import type { Context } from "../engine/context.js";
import { readActions, readOperations } from "../ledger/journal.js";
import type { Result } from "../model/plan.js";

export interface LoggedOperation {
  readonly id: number;
  readonly at: string;
  readonly command: string;
  readonly typed: string;
  readonly changes: Result["changes"];
  /** The operation that this one reversed. */
  readonly undoes: number | null;
  readonly undone: boolean;
}

/** The latest operations, newest first. */
export function log({ ledger }: Pick<Context, "ledger">, limit: number): LoggedOperation[] {
  return readOperations(ledger, limit).map(({ id, at, command, typed, undoes, undone }) => ({
    id,
    at: new Date(at).toISOString(),
    command,
    typed,
    changes: readActions(ledger, id),
    undoes,
    undone,
  }));
}
