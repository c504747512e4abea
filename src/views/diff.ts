import type { Differences } from "../workflows/diff.js";
import type { Output } from "./output.js";
import { patchText } from "./patch.js";
import { resultText } from "./result.js";

export function diffOutput({ comparisons, skipped }: Differences): Output {
  return {
    json: () => ({
      entries: comparisons.map(({ path, state, note, patch, added, removed }) => {
        return { path, state, note, patch, added, removed };
      }),
      skipped,
    }),
    text: (screen) =>
      [
        ...comparisons.map((each) => patchText(screen, each)),
        resultText({ operation: null, changes: [], skipped }, false, ""),
      ]
        .filter(Boolean)
        .join("\n\n"),
    exit: comparisons.length + skipped.length > 0 ? 1 : 0,
  };
}
