import { inOrder, uniqueLines, uniqueRuns } from "./anchors.js";
import { matchExactly, matchInPieces, NONE, type Partners, type Span } from "./myers.js";

/** Where lines repeat, the search for a shortest diff stops after this many comparisons. */
const MAX_STEPS = 20_000_000;

/** The lines that both texts have, between their common start and their common end. */
interface Contested {
  readonly span: Span;
  readonly old: Int32Array;
  readonly now: Int32Array;
  /** Every line's number is below this. */
  readonly numbers: number;
  /** Where each of those lines stands in its whole text. */
  readonly oldPlaces: Int32Array;
  readonly newPlaces: Int32Array;
}

/**
 * The spans in which two texts differ, in order. A text is given as numbers from 0 up, equal for
 * equal lines. The diff is always right, and a shortest one unless that is too costly to find.
 */
export function changesBetween(a: Int32Array, b: Int32Array): Span[] {
  const contested = contestedIn(a, b);
  const partners = shortest(contested, MAX_STEPS) ?? nearlyShortest(contested);
  return settled(a, b, gapsOf(contested, partners));
}

/** How many lines a shortest diff keeps; undefined if finding out takes over `maxSteps`. */
export function countKept(a: Int32Array, b: Int32Array, maxSteps: number): number | undefined {
  const contested = contestedIn(a, b);
  const partners = shortest(contested, maxSteps);
  return partners && a.length - (contested.span.to - contested.span.from) + countOf(partners);
}

function contestedIn(a: Int32Array, b: Int32Array): Contested {
  let [from, to, newTo] = [0, a.length, b.length];
  while (from < to && from < newTo && a[from] === b[from]) from++;
  while (from < to && from < newTo && a[to - 1] === b[newTo - 1]) {
    to--;
    newTo--;
  }
  const [old, now] = [a.subarray(from, to), b.subarray(from, newTo)];
  const numbers = Math.max(highest(old), highest(now)) + 1;
  const [mine, theirs] = [sharedOf(old, now, numbers, from), sharedOf(now, old, numbers, from)];
  return {
    span: { from, to, newFrom: from, newTo },
    old: mine.lines,
    now: theirs.lines,
    numbers,
    oldPlaces: mine.places,
    newPlaces: theirs.places,
  };
}

function highest(lines: Int32Array): number {
  let most = 0;
  for (let at = 0; at < lines.length; at++) most = Math.max(most, lines[at] ?? 0);
  return most;
}

function sharedOf(
  own: Int32Array,
  other: Int32Array,
  numbers: number,
  offset: number,
): { lines: Int32Array; places: Int32Array } {
  const isShared = new Uint8Array(numbers);
  for (let at = 0; at < other.length; at++) isShared[other[at] ?? 0] = 1;
  const [lines, places] = [new Int32Array(own.length), new Int32Array(own.length)];
  let count = 0;
  for (let at = 0; at < own.length; at++) {
    const line = own[at] ?? 0;
    if (!isShared[line]) continue;
    lines[count] = line;
    places[count++] = offset + at;
  }
  return { lines: lines.subarray(0, count), places: places.subarray(0, count) };
}

function shortest({ old, now, numbers }: Contested, maxSteps: number): Partners | undefined {
  const pairs = uniqueLines(old, now, numbers);
  return pairs.includes(NONE) ? matchExactly(old, now, maxSteps) : inOrder(pairs);
}

/**
 * Tries the diff with and without anchors. Without them a long block that moved is missed, and with
 * them one misplaced line can spoil the result.
 */
function nearlyShortest({ old, now, numbers }: Contested): Partners {
  let best: Partners = new Int32Array(old.length).fill(NONE);
  fillGaps(old, now, best);
  for (const pairs of [uniqueLines(old, now, numbers), uniqueRuns(old, now)]) {
    if (countOf(pairs) === 0) continue;
    const partners = inOrder(pairs);
    fillGaps(old, now, partners);
    if (countOf(partners) > countOf(best)) best = partners;
  }
  return best;
}

function fillGaps(a: Int32Array, b: Int32Array, partners: Partners): void {
  let [from, newFrom] = [0, 0];
  for (let to = 0; to <= a.length; to++) {
    const newTo = to < a.length ? (partners[to] ?? NONE) : b.length;
    if (newTo === NONE) continue;
    if (from < to) matchInPieces(a, b, { from, to, newFrom, newTo }, partners);
    from = to + 1;
    newFrom = newTo + 1;
  }
}

function countOf(partners: Partners): number {
  let count = 0;
  for (let at = 0; at < partners.length; at++) if (partners[at] !== NONE) count++;
  return count;
}

function gapsOf({ span, oldPlaces, newPlaces }: Contested, partners: Partners): Span[] {
  const gaps: Span[] = [];
  let { from, newFrom } = span;
  for (let at = 0; at <= partners.length; at++) {
    const isEnd = at === partners.length;
    if (!isEnd && partners[at] === NONE) continue;
    const to = isEnd ? span.to : (oldPlaces[at] ?? 0);
    const newTo = isEnd ? span.newTo : (newPlaces[partners[at] ?? 0] ?? 0);
    if (from < to || newFrom < newTo) gaps.push({ from, to, newFrom, newTo });
    from = to + 1;
    newFrom = newTo + 1;
  }
  return gaps;
}

/**
 * Among equal lines, an insertion or a removal fits in several places. It joins a neighbouring
 * change if it can, and else goes last, so that a merge finds both sides' same edit in one place.
 */
function settled(a: Int32Array, b: Int32Array, changes: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (let index = 0; index < changes.length; index++) {
    let change = changes[index] as Span;
    for (;;) {
      const [above, below] = [result.at(-1), changes[index + 1]];
      const gap = change.from - (above?.to ?? 0);
      if (above && leeway(a, b, change, -1, gap) === gap) {
        change = { ...above, to: change.to - gap, newTo: change.newTo - gap };
        result.pop();
        continue;
      }
      const down = leeway(a, b, change, 1, (below?.from ?? a.length) - change.to);
      const joins = below?.from === change.to + down;
      const { to, newTo } = joins ? below : { to: change.to + down, newTo: change.newTo + down };
      change = { from: change.from + down, to, newFrom: change.newFrom + down, newTo };
      if (!joins) break;
      index++;
    }
    result.push(change);
  }
  return result;
}

/** By how many lines, up to `most`, a change can move up or down and still give the same text. */
function leeway(
  a: Int32Array,
  b: Int32Array,
  change: Span,
  direction: 1 | -1,
  most: number,
): number {
  const isInsertion = change.from === change.to;
  if (!isInsertion && change.newFrom < change.newTo) return 0;
  const lines = isInsertion ? b : a;
  const first = (isInsertion ? change.newFrom : change.from) - (direction < 0 ? 1 : 0);
  const length = change.to - change.from + change.newTo - change.newFrom;
  let moved = 0;
  for (let at = first; moved < most && lines[at] === lines[at + length]; at += direction) moved++;
  return moved;
}
