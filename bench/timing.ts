import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Returns one measurement. */
type Measure = () => number;

/** Writes out what the set-up left in memory, so that the next run does not pay for it. */
export function flush(): void {
  spawnSync("sync");
}

/** No stat cache, dot's or git's, trusts a file that has only just been written. */
export async function settle(): Promise<void> {
  flush();
  await sleep(2100);
}

export function timed(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/**
 * The median of each contestant. They take turns, in an
 * order that rotates, so that a busy moment on the machine falls on all of them alike.
 */
export function medians<Name extends string>(
  contestants: Record<Name, Measure>,
  rounds: number,
): Record<Name, number> {
  const runs = mapValues(contestants, (measure) => ({ measure, samples: [] as number[] }));
  const order = Object.values<(typeof runs)[Name]>(runs);
  for (let round = 0; round < rounds; round++) {
    for (const { measure, samples } of order) samples.push(measure());
    order.push(...order.splice(0, 1));
  }
  return mapValues(runs, ({ samples }) => median(samples));
}

/** The median milliseconds of each piece of work, with warm caches. */
export function race<Name extends string>(
  works: Record<Name, () => unknown>,
  rounds: number,
): Promise<Record<Name, number>> {
  return warmMedians(
    mapValues(works, (work) => () => timed(work)),
    rounds,
  );
}

/** The same for functions that measure themselves. */
export async function warmMedians<Name extends string>(
  contestants: Record<Name, Measure>,
  rounds: number,
): Promise<Record<Name, number>> {
  await settle();
  // dot's code cache goes on learning for three runs of a command.
  for (let run = 0; run < 3; run++)
    for (const measure of Object.values<Measure>(contestants)) measure();
  return medians(contestants, rounds);
}

function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}

function mapValues<Key extends string, From, To>(
  record: Record<Key, From>,
  map: (value: From) => To,
): Record<Key, To> {
  const entries = Object.entries<From>(record).map(([key, value]) => [key, map(value)]);
  return Object.fromEntries(entries);
}
