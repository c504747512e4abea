import type { Result, Skip } from "../model/plan.js";
import { paint } from "./colour.js";
import { count, printable, printableLines } from "./format.js";
import type { Output } from "./output.js";

export const DRY_RUN_NOTE = "Dry run: nothing was changed.";

/** More changes than this are summed up, except in a dry run, which is there to show them. What has run is always named. */
const LISTED = 40;

/** The output of a changing command. `idle` is what it says when there was nothing to do. */
export function resultOutput(result: Result, dryRun: boolean, idle = "Nothing to do."): Output {
  return {
    json: () => resultJson(result),
    text: () => resultText(result, dryRun, idle),
    exit: result.skipped.some(({ expected }) => !expected) ? 1 : 0,
  };
}

export function resultJson({ operation, changes, skipped }: Result): object {
  return {
    operation,
    changes: changes.map(({ path, action }) => ({ path, action })),
    skipped: skipped.map(({ path, reason, hint }) => ({ path, reason, hint })),
  };
}

export function resultText(
  { operation, operations = 1, changes, skipped }: Result,
  dryRun: boolean,
  idle: string,
): string {
  if (changes.length + skipped.length === 0) return idle;
  const listed =
    dryRun || changes.length <= LISTED
      ? changes
      : changes.filter(({ type }, index) => index < LISTED / 2 || type === "run");
  const width = listed.reduce(
    (most, { action }) => Math.max(most, action.length),
    skipped.length > 0 ? 7 : 0,
  );
  const lines = listed.map(
    ({ action, path }) => `${paint("green", action.padEnd(width))}  ${printable(path)}`,
  );
  if (listed.length < changes.length)
    lines.push(`${"…".padEnd(width)}  and ${changes.length - listed.length} more`);
  skipped.forEach((skip, index) => {
    lines.push(...skipLines(skip, skipped[index + 1], width));
  });
  const undoable = changes.filter(({ type }) => type !== "run").length;
  if (dryRun) lines.push("", DRY_RUN_NOTE);
  else if (operation !== null && undoable > 0) {
    const them = undoable === 1 ? "it" : "them";
    const steps = operations > 1 ? `, in ${operations} steps` : "";
    lines.push("", `${count(undoable, "change")}; \`dot undo\` takes ${them} back${steps}.`);
  }
  return lines.join("\n");
}

/** Skips that have the same hint show it once. */
function skipLines({ path, reason, hint }: Skip, next: Skip | undefined, width: number): string[] {
  const line = `${paint("yellow", "skipped".padEnd(width))}  ${printable(path)}: ${printableLines(reason)}`;
  return hint && hint !== next?.hint
    ? [line, `${"".padEnd(width)}  hint: ${printable(hint)}`]
    : [line];
}
