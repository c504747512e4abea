import { changesBetween } from "./changes.js";
import type { Span } from "./myers.js";
import { numberValues } from "./numbering.js";

/** Lines of one side, from `from` up to `to`. */
export interface Piece {
  readonly side: "local" | "repo";
  readonly from: number;
  readonly to: number;
}

/** Lines that go into the result, or each side's own lines where the two overlap. */
export type Region = Piece | { readonly local: Piece; readonly repo: Piece };

/** The regions of a merge, in order. Each text is given as numbers that are equal for equal lines. */
export function* threeWay(
  base: Int32Array,
  local: Int32Array,
  repo: Int32Array,
): Generator<Region> {
  const ours = new Changes(changesBetween(base, local));
  const theirs = new Changes(changesBetween(base, repo));
  let done = 0;
  for (let first = earlier(ours, theirs); first.next; first = earlier(ours, theirs)) {
    const { from } = first.next;
    const [localFrom, repoFrom] = [from + ours.growth, from + theirs.growth];
    let { to } = first.take();
    let overlaps = false;
    for (;;) {
      const side = earlier(ours, theirs);
      const { last } = side === ours ? theirs : ours;
      if (!side.next || !last || !collide(last, side.next)) break;
      to = Math.max(to, side.take().to);
      overlaps = true;
    }
    // What only this side changed stays as it is here.
    if (first === ours && !overlaps) continue;
    const mine: Piece = { side: "local", from: localFrom, to: to + ours.growth };
    const other: Piece = { side: "repo", from: repoFrom, to: to + theirs.growth };
    yield { side: "local", from: done, to: localFrom };
    if (overlaps) yield* twoWay(local, repo, mine, other);
    else yield other;
    done = mine.to;
  }
  yield { side: "local", from: done, to: local.length };
}

/** Without a base, every difference between the two pieces is an overlap. */
export function* twoWay(
  local: Int32Array,
  repo: Int32Array,
  mine: Piece = { side: "local", from: 0, to: local.length },
  other: Piece = { side: "repo", from: 0, to: repo.length },
): Generator<Region> {
  const pieces = [local.subarray(mine.from, mine.to), repo.subarray(other.from, other.to)] as const;
  // A diff allocates tables as long as the highest number, which is too slow for many small pieces.
  const isSmall = pieces[0].length + pieces[1].length < local.length / 64;
  const [a, b] = isSmall ? numberValues(pieces) : pieces;
  let done = mine.from;
  for (const { from, to, newFrom, newTo } of changesBetween(a, b)) {
    yield { side: "local", from: done, to: mine.from + from };
    done = mine.from + to;
    yield {
      local: { side: "local", from: mine.from + from, to: done },
      repo: { side: "repo", from: other.from + newFrom, to: other.from + newTo },
    };
  }
  yield { side: "local", from: done, to: mine.to };
}

/** One side's changes to the base, taken in order. */
class Changes {
  #taken = 0;

  constructor(private readonly all: readonly Span[]) {}

  get next(): Span | undefined {
    return this.all[this.#taken];
  }

  get last(): Span | undefined {
    return this.all[this.#taken - 1];
  }

  /** By how many lines the changes so far have made the text longer. */
  get growth(): number {
    return this.last ? this.last.newTo - this.last.to : 0;
  }

  take(): Span {
    return this.all[this.#taken++] as Span;
  }
}

function earlier(ours: Changes, theirs: Changes): Changes {
  const [a, b] = [ours.next, theirs.next];
  if (!a || !b) return a ? ours : theirs;
  return (a.from - b.from || a.to - b.to) <= 0 ? ours : theirs;
}

/** Changes to neighbouring lines do not collide. An insertion collides with whatever it touches. */
function collide(a: Span, b: Span): boolean {
  return b.from < a.to || (b.from === a.to && (a.from === a.to || b.from === b.to));
}
