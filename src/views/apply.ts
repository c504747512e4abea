import type { Applied } from "../workflows/apply/apply.js";
import type { Output, Screen } from "./output.js";
import { patchText } from "./patch.js";
import { resultOutput } from "./result.js";

/** The result of an apply, after the diff of each conflict that it left alone. */
export function appliedOutput(applied: Applied, dryRun: boolean): Output {
  const output = resultOutput(applied, dryRun, "Nothing to apply.");
  const text = async (screen: Screen): Promise<string> =>
    [...applied.conflicts.map((each) => patchText(screen, each)), await output.text(screen)].join(
      "\n\n",
    );
  return { ...output, text };
}
