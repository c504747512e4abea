import type { Undone } from "../workflows/undo.js";
import { printable } from "./format.js";
import type { Output } from "./output.js";
import { resultJson, resultOutput, resultText } from "./result.js";

export function undoneOutput(undone: Undone, dryRun: boolean): Output {
  const { reversed, operation } = undone;
  const idle = "Nothing to undo.";
  const text = (): string => {
    const body = resultText({ ...undone, operation: null }, dryRun, reversed ? "" : idle);
    if (!reversed || operation === null) return body;
    return `${body}\n\nUndid \`${printable(reversed.typed)}\`; \`dot undo ${operation}\` redoes it.`.trimStart();
  };
  return {
    ...resultOutput(undone, dryRun),
    json: () => ({ ...resultJson(undone), undoes: reversed?.id ?? null }),
    text,
  };
}
