// Anchors as in patience diff: what occurs once in each text, as far as it is in the same order.
import { NONE, type Partners } from "./myers.js";

const SEVERAL = -2;

/** A run of this many lines is mostly unique even in a text of two distinct lines. */
const RUN = 24;

/** Pairs the lines that occur once in each text. Every line's number is below `numbers`. */
export function uniqueLines(a: Int32Array, b: Int32Array, numbers: number): Partners {
  const [inOld, inNew] = [placesOf(a, numbers), placesOf(b, numbers)];
  const partners = new Int32Array(a.length).fill(NONE);
  for (let at = 0; at < a.length; at++) {
    const line = a[at] ?? 0;
    if (inOld[line] === at) partners[at] = Math.max(inNew[line] ?? NONE, NONE);
  }
  return partners;
}

/** Pairs the first lines of runs that occur once in each text. A clash of hashes loses a pair. */
export function uniqueRuns(a: Int32Array, b: Int32Array): Partners {
  const slots = a.length + b.length;
  const partners = uniqueLines(runHashes(a, slots), runHashes(b, slots), slots);
  return partners.map((partner, at) => {
    if (partner === NONE) return NONE;
    for (let next = 0; next < RUN; next++) if (a[at + next] !== b[partner + next]) return NONE;
    return partner;
  });
}

/** The most pairs that do not cross: a longest increasing subsequence, by patience sorting. */
export function inOrder(pairs: Partners): Partners {
  const tops = new Int32Array(pairs.length);
  const previous = new Int32Array(pairs.length);
  let piles = 0;
  for (let at = 0; at < pairs.length; at++) {
    const partner = pairs[at] ?? NONE;
    if (partner === NONE) continue;
    let low = 0;
    let high = piles;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((pairs[tops[middle] ?? 0] ?? NONE) < partner) low = middle + 1;
      else high = middle;
    }
    previous[at] = low > 0 ? (tops[low - 1] ?? NONE) : NONE;
    tops[low] = at;
    if (low === piles) piles++;
  }
  const kept = new Int32Array(pairs.length).fill(NONE);
  for (let at = tops[piles - 1] ?? NONE; at !== NONE; at = previous[at] ?? NONE) {
    kept[at] = pairs[at] ?? NONE;
  }
  return kept;
}

function placesOf(lines: Int32Array, numbers: number): Int32Array {
  const places = new Int32Array(numbers).fill(NONE);
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? 0;
    places[line] = places[line] === NONE ? at : SEVERAL;
  }
  return places;
}

function runHashes(lines: Int32Array, slots: number): Int32Array {
  const hashes = new Int32Array(lines.length);
  for (let at = 0; at < lines.length; at++) {
    let hash = 0;
    const end = Math.min(at + RUN, lines.length);
    for (let next = at; next < end; next++)
      hash = Math.imul(hash + (lines[next] ?? 0) + 1, 0x2c9277b5);
    hashes[at] = (hash >>> 1) % slots;
  }
  return hashes;
}
