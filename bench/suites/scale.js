import assert from "node:assert/strict";
import { makeRepo } from "../repo.js";
import { amount, number, ratio } from "../results.js";
import { flush, race, timed } from "../timing.js";
import { dot } from "../tools.js";

const READERS = [["drift"], ["list"], ["report"], ["report", "--format", "html"]];

/** Ten times the files, in time and in memory. */
export async function* scale({ size, rounds }) {
  const [small, large] = [size(10_000), size(100_000)].map((count) => {
    return { count, home: dot(makeRepo(count)).home, peak: 0 };
  });
  function* rows(command, times) {
    const work = `${command}, ${number(large.count)} files`;
    const against = `${number(small.count)} files`;
    yield ratio(work, times.large, against, times.small, { must: 12, aim: 8 });
    yield amount(`${work}, peak memory`, large.peak, "MB", 400);
    large.peak = 0;
  }

  const firstApply = (subject) => {
    flush();
    const time = timed(() => watched(subject, ["apply"]));
    assert.equal(subject.home.deployed(), subject.count);
    return time;
  };
  yield* rows("first `apply`", { small: firstApply(small), large: firstApply(large) });

  for (const args of READERS) {
    const works = { small: () => watched(small, args), large: () => watched(large, args) };
    yield* rows(`\`${args.join(" ")}\``, await race(works, rounds(3)));
  }
}

/** Runs dot, and keeps the most memory that any such run has needed. */
function watched(subject, args) {
  subject.peak = Math.max(subject.peak, subject.home.peakMemory(args));
}
