import assert from "node:assert/strict";
import { Home } from "../home.js";
import { type BenchRepo, makeRepo } from "../repo.js";
import { amount, number, type Row, ratio } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { flush, medians, race, timed } from "../timing.js";
import { dot } from "../tools.js";

interface MeasuredHome {
  readonly repo: BenchRepo;
  /** The home of the latest first `apply`. */
  home: Home;
  peak: number;
}

const READERS = [["drift"], ["list"], ["report"], ["report", "--format", "html"]];

/** Ten times the files, in time and in memory. */
export async function* scale({ size, rounds }: Scale): Rows {
  const homeWith = (count: number): MeasuredHome => ({
    repo: makeRepo(count),
    home: new Home(),
    peak: 0,
  });
  const [small, large] = [homeWith(size(10_000)), homeWith(size(100_000))];
  function* rows(command: string, times: Record<"small" | "large", number>): Generator<Row> {
    const work = `${command}, ${number(large.repo.files.length)} files`;
    const against = `${number(small.repo.files.length)} files`;
    yield ratio(work, times.large, against, times.small, 12);
    yield amount(`${work}, peak memory`, large.peak, "MB", 350);
    large.peak = 0;
  }

  const firstApply = (subject: MeasuredHome) => (): number => {
    subject.home = dot(subject.repo).home;
    flush();
    const time = timed(() => watched(subject, ["apply"]));
    assert.equal(subject.home.deployed(), subject.repo.files.length);
    return time;
  };
  const firstApplies = { small: firstApply(small), large: firstApply(large) };
  yield* rows("first `apply`", medians(firstApplies, rounds(3)));

  for (const args of READERS) {
    const works = { small: () => watched(small, args), large: () => watched(large, args) };
    yield* rows(`\`${args.join(" ")}\``, await race(works, rounds(3)));
  }
}

/** Runs dot, and keeps the most memory that any such run has needed. */
function watched(subject: MeasuredHome, args: string[]): void {
  subject.peak = Math.max(subject.peak, subject.home.peakMemory(args));
}
