import { DotError } from "../model/errors.js";
import { perRun } from "../system/process-context.js";
import { processorTime, runWithTimeout } from "../system/runtime.js";

// A regular expression can take years on a short text, and no timer fires while it runs.

/**
 * The time that one pattern may take in one run, beyond the allowance for the texts that it is
 * given.
 */
const BUDGET_MS = 2000;
const ALLOWANCE_MS = 1;
const ALLOWANCE_MS_PER_CHARACTER = 0.001;
/** A match that is sure to need fewer steps runs without a timer, which costs a thread to start. */
const FEW_STEPS = 1e7;
/** How often a match is retried if its time ran out while the process was stopped or waiting. */
const MAX_ATTEMPTS = 5;

const budgets = perRun(() => new Map<string, number>());

/** Runs `match` on `size` characters, and throws if it takes too long. `pattern` is for the message. */
export function matchWithinLimit<T>(pattern: string, size: number, match: () => T): T {
  const allowance = ALLOWANCE_MS + size * ALLOWANCE_MS_PER_CHARACTER;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const budget = budgets().get(pattern) ?? BUDGET_MS;
    if (budget < ALLOWANCE_MS * 10) break;
    // Half is kept back, so that one hard text does not make the pattern fail on all the others.
    const timeout = Math.ceil(allowance + budget / 2);
    const start = processorTime();
    const finished = runWithTimeout(timeout, match);
    const spent = processorTime() - start;
    budgets().set(pattern, Math.min(BUDGET_MS, budget + allowance - spent));
    if (finished) return finished.result;
    if (spent > timeout / 4) break;
  }
  throw new DotError(
    "slow-pattern",
    `the pattern ${pattern} takes too long to match`,
    "simplify it: a repetition inside another, as in (.*)*, or many in a row can take years",
  );
}

/** A regular expression whose `test` throws if it takes too long. */
export class LimitedRegExp extends RegExp {
  readonly #plain: RegExp;
  readonly #name: string;
  readonly #longestEasyText: number;

  constructor(source: string, flags: string, name: string) {
    super(source, flags);
    this.#plain = new RegExp(source, flags);
    this.#name = name;
    this.#longestEasyText = longestEasyText(source);
  }

  override test(text: string): boolean {
    if (text.length <= this.#longestEasyText) return this.#plain.test(text);
    return matchWithinLimit(this.#name, text.length, () => this.#plain.test(text));
  }
}

/**
 * Puts a time limit on a test of paths against glob patterns. Only their stars can make it slow.
 */
export function limitGlobs(
  patterns: readonly string[],
  test: (path: string) => boolean,
): (path: string) => boolean {
  const starsIn = (pattern: string): number => pattern.match(/\*+/g)?.length ?? 0;
  const hardest = patterns.reduce((most, it) => (starsIn(it) > starsIn(most) ? it : most), "");
  const longestEasyPath = FEW_STEPS ** (1 / starsIn(hardest));
  return (path) =>
    path.length <= longestEasyPath
      ? test(path)
      : matchWithinLimit(`"${hardest}"`, path.length, () => test(path));
}

/**
 * The length up to which no text needs more than `FEW_STEPS`. The start of the match and each
 * repetition multiply the steps by at most the length, and each `?` or `|` by two. A group that
 * repeats, or a back-reference, has no such bound.
 */
function longestEasyText(source: string): number {
  if (/\\[1-9k]/.test(source)) return -1;
  const operators = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/gs, "x").replaceAll("(?", "(");
  if (/\)[*+{]/.test(operators)) return -1;
  const repetitions = operators.match(/[*+{]/g)?.length ?? 0;
  const choices = operators.match(/[?|]/g)?.length ?? 0;
  return (FEW_STEPS / 2 ** choices) ** (1 / (repetitions + 1)) - 1;
}
