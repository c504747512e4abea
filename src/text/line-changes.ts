import { distance } from "fastest-levenshtein";
import { changesBetween } from "./diff/changes.js";
import { numberValues } from "./diff/numbering.js";

/** New lines in the place of the old ones from `from` up to `to`. */
export interface Hunk {
  readonly from: number;
  readonly to: number;
  readonly lines: string[];
}

/** New lines in the place of the old line `at`, or in front of it if that one stays. */
export interface LineChange {
  readonly at: number;
  readonly replaces: boolean;
  readonly lines: readonly string[];
}

/** How far ahead a new line looks for the old line that it came from. */
const REACH = 20;

/** The runs of lines that differ, in order. */
export function findHunks(before: string[], after: string[]): Hunk[] {
  return changesBetween(...numberValues([before, after])).map(({ from, to, newFrom, newTo }) => {
    return { from, to, lines: after.slice(newFrom, newTo) };
  });
}

/** What became of each old line, in order, so that an edit can go back to where the line is from. */
export function lineChanges(before: string[], after: string[]): LineChange[] {
  return findHunks(before, after).flatMap(({ from, to, lines }) =>
    pairUp(from, before.slice(from, to), lines),
  );
}

/** Gives each new line to the old line that it is most like, keeping the order of both. */
function pairUp(at: number, removed: string[], added: string[]): LineChange[] {
  if (removed.length === 0) return added.length > 0 ? [{ at, replaces: false, lines: added }] : [];
  const newLines = removed.map((): string[] => []);
  let owner = 0;
  for (const [index, line] of added.entries()) {
    if (removed.length === added.length) owner = index;
    else {
      const distances = removed
        .slice(owner, owner + REACH)
        .map((old) => distance(old.slice(0, 200), line.slice(0, 200)));
      owner += distances.indexOf(Math.min(...distances));
    }
    newLines[owner]?.push(line);
  }
  const changes = newLines.map((lines, index) => ({ at: at + index, replaces: true, lines }));
  return changes.filter(({ lines }, index) => lines.join("") !== removed[index]);
}
