import { isOnPath } from "../peers.js";
import { makeRepo } from "../repo.js";
import { number, ratio, skipped } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { race } from "../timing.js";
import { chezmoi as chezmoiIn, dot, installed } from "../tools.js";

const HOMES = [
  { files: 200, runs: 201, drift: 0.85, others: 1 },
  { files: 10_000, runs: 11, drift: 0.3, others: 0.45 },
];

const COMMANDS = [
  { work: "clean `drift`", ours: "drift", theirs: "status" },
  { work: "`apply` with nothing to do", ours: "apply", theirs: "apply" },
  { work: "`diff` with nothing to show", ours: "diff", theirs: "diff" },
];

/** The daily commands in a home that is up to date, against chezmoi's. */
export async function* chezmoi({ size, rounds }: Scale): Rows {
  if (!isOnPath("chezmoi")) return yield skipped("the daily commands", "chezmoi");
  for (const { files, runs, drift, others } of HOMES) {
    const repo = makeRepo(size(files));
    const [own, peer] = [installed(dot(repo)).home, installed(chezmoiIn(repo)).home];
    for (const { work, ours, theirs } of COMMANDS) {
      const times = await race(
        { ours: () => own.dot([ours]), theirs: () => peer.run("chezmoi", [theirs]) },
        rounds(runs),
      );
      yield ratio(
        `${work}, ${number(repo.files.length)} files`,
        times.ours,
        `\`chezmoi ${theirs}\``,
        times.theirs,
        ours === "drift" ? drift : others,
      );
    }
  }
}
