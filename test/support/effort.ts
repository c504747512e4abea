import fs from "node:fs";

/** `DOT_TEST_EFFORT=10` injects a fault at every system call, and tries ten times the random cases. */
export const effort = Number(process.env.DOT_TEST_EFFORT ?? 1);

/** `DOT_TEST_TALLY=<file>` gets a line for each trial passed, for `sort | uniq -c`. */
export function tally(kind) {
  if (process.env.DOT_TEST_TALLY) fs.appendFileSync(process.env.DOT_TEST_TALLY, `${kind}\n`);
}
