import type { Applied } from "../workflows/apply/apply.js";
import type { Session } from "../workflows/session/session.js";
import type { Output } from "./output.js";
import { patchText } from "./patch.js";
import { resultOutput } from "./result.js";

/** With more conflicts than this, their diffs would bury the result. */
const MAX_SHOWN = 10;

/** The result of an apply, after the diff of each conflict that it left alone. */
export function appliedOutput(session: Session, applied: Applied): Output {
  const output = resultOutput(applied, session.dryRun, "Nothing to apply.");
  if (applied.conflicts.length === 0) return output;
  const text = async (): Promise<string> => {
    const { compareFinding } = await import("../workflows/inspect/diff.js");
    const patches: string[] = [];
    for (const conflict of applied.conflicts.slice(0, MAX_SHOWN)) {
      patches.push(patchText(await compareFinding(session, conflict)));
    }
    return [...patches, await output.text()].join("\n\n");
  };
  return { ...output, text };
}
