import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Writes out what the set-up left in memory, so that the next run does not pay for it. */
export function flush() {
  spawnSync("sync");
}

/** No stat cache, dot's or git's, trusts a file that has only just been written. */
export async function settle() {
  flush();
  await sleep(2100);
}

export function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/**
 * The median of each contestant, a function that returns one measurement. They take turns, in an
 * order that rotates, so that a busy moment on the machine falls on all of them alike.
 */
export function medians(contestants, rounds) {
  const names = Object.keys(contestants);
  const samples = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const turn of names.keys()) {
      const name = names[(turn + round) % names.length];
      samples.get(name).push(contestants[name]());
    }
  }
  return Object.fromEntries(names.map((name) => [name, median(samples.get(name))]));
}

/** The median milliseconds of each piece of work, with warm caches. */
export function race(works, rounds) {
  const timers = Object.entries(works).map(([name, work]) => [name, () => timed(work)]);
  return warmMedians(Object.fromEntries(timers), rounds);
}

/** The same for functions that measure themselves. */
export async function warmMedians(contestants, rounds) {
  await settle();
  // dot's code cache goes on learning for three runs of a command.
  for (let run = 0; run < 3; run++) for (const measure of Object.values(contestants)) measure();
  return medians(contestants, rounds);
}

function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
