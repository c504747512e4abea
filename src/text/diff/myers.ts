// The greedy search of Myers, "An O(ND) Difference Algorithm and Its Variations" (1986).

/** For each old line, the index of the new line that it is matched with, or `NONE`. */
export type Partners = Int32Array;

export const NONE = -1;

/** The old lines from `from` up to `to`, and the new lines from `newFrom` up to `newTo`. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly newFrom: number;
  readonly newTo: number;
}

/** The search takes time and memory by the square of the edits, so one search ends at this many. */
const MAX_EDITS = 1024;

/** The edits that each further search looks ahead, once a shortest diff is out of reach. */
const LOOK_AHEAD = 128;

/** A path of `edits` edits, of which `removals` drop an old line and the others add a new one. */
interface Path {
  readonly edits: number;
  readonly removals: number;
  readonly isComplete: boolean;
}

/** How many old lines the best path passes, for each number of edits and of removals. */
const reach = new Int32Array(rowOf(MAX_EDITS + 1));

/** The matches of a shortest diff; undefined if that takes more edits or steps than allowed. */
export function matchExactly(a: Int32Array, b: Int32Array, maxSteps: number): Partners | undefined {
  const span = { from: 0, to: a.length, newFrom: 0, newTo: b.length };
  const path = search(a, b, span, MAX_EDITS, maxSteps);
  if (!path.isComplete) return undefined;
  const partners = new Int32Array(a.length).fill(NONE);
  follow(path, path.edits, span, partners);
  return partners;
}

/** Matches the lines of a span piece by piece, in linear time. The diff may not be the shortest. */
export function matchInPieces(a: Int32Array, b: Int32Array, span: Span, partners: Partners): void {
  let rest = span;
  while (rest.from < rest.to && rest.newFrom < rest.newTo) {
    const path = search(a, b, rest, LOOK_AHEAD, Number.POSITIVE_INFINITY);
    // The last edits of an unfinished path are a guess, so the next search makes them again.
    rest = follow(path, path.isComplete ? path.edits : (path.edits * 3) >> 2, rest, partners);
  }
}

/** The shortest path through the span, or else the path that gets furthest within the limits. */
function search(
  a: Int32Array,
  b: Int32Array,
  span: Span,
  maxEdits: number,
  maxSteps: number,
): Path {
  const { from, newFrom } = span;
  const [oldCount, newCount] = [span.to - from, span.newTo - newFrom];
  let steps = 0;
  for (let edits = 0; ; edits++) {
    const row = rowOf(edits);
    let [best, furthest] = [0, NONE];
    for (let removals = 0; removals <= edits; removals++) {
      const start = startOf(edits, removals, oldCount, newCount);
      reach[row + removals] = start;
      if (start === NONE) continue;
      let x = start;
      let y = start + edits - 2 * removals;
      while (x < oldCount && y < newCount && a[from + x] === b[newFrom + y]) {
        x++;
        y++;
      }
      reach[row + removals] = x;
      if (x === oldCount && y === newCount) return { edits, removals, isComplete: true };
      steps += x - start + 1;
      // Of two paths that got equally far, the better one leaves rests of more equal length.
      if (x + y > furthest || (x + y === furthest && oldCount - x >= newCount - y)) {
        best = removals;
        furthest = x + y;
      }
    }
    if (edits === maxEdits || steps > maxSteps) return { edits, removals: best, isComplete: false };
  }
}

/** The old lines that a path has passed just after its last edit; `NONE` if it leaves the span. */
function startOf(edits: number, removals: number, oldCount: number, newCount: number): number {
  if (edits === 0) return 0;
  const at = rowOf(edits - 1) + removals;
  const beforeAdding = removals < edits ? (reach[at] ?? NONE) : NONE;
  const beforeRemoving = removals > 0 ? (reach[at - 1] ?? NONE) : NONE;
  const byAdding = beforeAdding + edits - 2 * removals <= newCount ? beforeAdding : NONE;
  const byRemoving =
    beforeRemoving !== NONE && beforeRemoving < oldCount ? beforeRemoving + 1 : NONE;
  return Math.max(byAdding, byRemoving);
}

/** Records the matches of a path up to its edit `kept`, and gives the span that is left after. */
function follow(path: Path, kept: number, span: Span, partners: Partners): Span {
  const { from, to, newFrom, newTo } = span;
  let rest = span;
  let { removals } = path;
  for (let edits = path.edits; edits >= 0; edits--) {
    const start = startOf(edits, removals, to - from, newTo - newFrom);
    const end = reach[rowOf(edits) + removals] ?? start;
    const shift = newFrom + edits - 2 * removals;
    if (edits === kept) rest = { from: from + end, to, newFrom: shift + end, newTo };
    if (edits <= kept) for (let x = start; x < end; x++) partners[from + x] = shift + x;
    const wasAdding = removals < edits && reach[rowOf(edits - 1) + removals] === start;
    if (!wasAdding) removals--;
  }
  return rest;
}

function rowOf(edits: number): number {
  return (edits * (edits + 1)) >> 1;
}
