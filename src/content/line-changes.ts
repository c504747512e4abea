import { diffArrays } from "diff";
import { distance } from "fastest-levenshtein";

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

/** Past this many differing lines, finding the shortest edit takes seconds. */
const MAX_EDITS = 4000;

/** How far ahead a new line looks for the old line that it came from. */
const REACH = 20;

/** The runs of lines that differ, in order. */
export function hunksOf(before: string[], after: string[]): Hunk[] {
  const parts = diffArrays(before, after, { maxEditLength: MAX_EDITS });
  if (!parts) return [{ from: 0, to: before.length, lines: after }];
  const hunks: Hunk[] = [];
  let at = 0;
  for (const { added, removed, value } of parts) {
    const end = added ? at : at + value.length;
    if (added || removed) {
      const { from = at, lines = [] } = (hunks.at(-1)?.to === at ? hunks.pop() : undefined) ?? {};
      hunks.push({ from, to: end, lines: added ? lines.concat(value) : lines });
    }
    at = end;
  }
  return hunks;
}

/** What became of each old line, in order, so that an edit can go back to where the line is from. */
export function lineChanges(before: string[], after: string[]): LineChange[] {
  return hunksOf(before, after).flatMap(({ from, to, lines }) =>
    pairUp(from, before.slice(from, to), lines),
  );
}

/** Gives each new line to the old line that it is most like, keeping the order of both. */
function pairUp(at: number, removed: string[], added: string[]): LineChange[] {
  if (removed.length === 0) return added.length > 0 ? [{ at, replaces: false, lines: added }] : [];
  const heirs = removed.map((): string[] => []);
  let owner = 0;
  for (const [index, line] of added.entries()) {
    if (removed.length === added.length) owner = index;
    else {
      const distances = removed
        .slice(owner, owner + REACH)
        .map((old) => distance(old.slice(0, 200), line.slice(0, 200)));
      owner += distances.indexOf(Math.min(...distances));
    }
    heirs[owner]?.push(line);
  }
  const changes = heirs.map((lines, index) => ({ at: at + index, replaces: true, lines }));
  return changes.filter(({ lines }, index) => lines.join("") !== removed[index]);
}
