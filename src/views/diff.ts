import type { Comparison } from "../engine/compare.js";
import type { Differences } from "../workflows/diff/diff.js";
import { paint } from "./colour.js";
import { count, printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { patchText } from "./patch.js";
import { resultText } from "./result.js";
import { displayWidth } from "./table.js";

/** `none` names only what was skipped, where another program has shown the rest. */
export type DiffForm = "patch" | "stat" | "names" | "none";

const FORMS: Readonly<Record<DiffForm, (screen: Screen, all: readonly Comparison[]) => string>> = {
  patch: (screen, all) => all.map((each) => patchText(screen, each)).join("\n\n"),
  stat: statText,
  names: ({ isPiped }, all) => all.map(({ path }) => (isPiped ? path : printable(path))).join("\n"),
  none: () => "",
};

/** The fewest columns that a bar of `--stat` may take. */
const MIN_BAR = 10;

export function diffOutput({ comparisons, skipped }: Differences, form: DiffForm): Output {
  // A program reads the list of names, so the command warns of what was skipped instead.
  const named = form === "names" ? [] : skipped;
  return {
    json: () => ({
      entries: comparisons.map(({ path, state, note, keys, patch, added, removed }) => {
        return { path, state, note, keys, patch, added, removed };
      }),
      skipped,
    }),
    text: (screen) =>
      [
        FORMS[form](screen, comparisons),
        resultText({ operation: null, changes: [], skipped: named }, false, ""),
      ]
        .filter(Boolean)
        .join("\n\n"),
    hasDiffs: form === "patch" && comparisons.length > 0,
    exit: comparisons.length + skipped.length > 0 ? 1 : 0,
  };
}

function statText(screen: Screen, all: readonly Comparison[]): string {
  if (all.length === 0) return "";
  const highest = (value: (it: Comparison) => number): number =>
    all.reduce((most, it) => Math.max(most, value(it)), 1);
  const total = (side: "added" | "removed"): number => all.reduce((sum, it) => sum + it[side], 0);
  const nameWidth = highest(({ path }) => displayWidth(printable(path)));
  const most = highest(({ added, removed }) => added + removed);
  const digits = String(most).length;
  const scale = Math.min(1, Math.max(MIN_BAR, screen.width - nameWidth - digits - 7) / most);
  const bar = (mark: string, lines: number): string => mark.repeat(Math.ceil(lines * scale));
  const rows = all.map(({ path, added, removed, note }) => {
    const name = printable(path) + " ".repeat(nameWidth - displayWidth(printable(path)));
    if (added + removed === 0) return ` ${name} | ${note?.replaceAll("\n", " ") ?? 0}`;
    const bars = paint("green", bar("+", added)) + paint("red", bar("-", removed));
    return ` ${name} | ${String(added + removed).padStart(digits)} ${bars}`;
  });
  const sums = `${count(total("added"), "insertion")}(+), ${count(total("removed"), "deletion")}(-)`;
  return [...rows, ` ${count(all.length, "file")} changed, ${sums}`].join("\n");
}
