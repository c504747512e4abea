import assert from "node:assert/strict";
import { isOnPath } from "../peers.js";
import { type BenchRepo, makeRepo } from "../repo.js";
import { number, ratio, skipped } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { flush, medians, timed } from "../timing.js";
import { chezmoi, dot, dotdrop, stow, type Tool } from "../tools.js";

interface Peer {
  readonly label: string;
  readonly bound?: number;
  tool(repo: BenchRepo): Tool;
}

interface Comparison {
  readonly method: string;
  readonly noun: string;
  readonly command: string;
  readonly runs: number;
  readonly peers: readonly Peer[];
}

const MATCHES: readonly Comparison[] = [
  {
    method: "copy",
    noun: "copies",
    command: "chezmoi",
    runs: 5,
    peers: [{ label: "`chezmoi apply`", tool: chezmoi, bound: 0.3 }],
  },
  {
    method: "copy",
    noun: "copies",
    command: "dotdrop",
    runs: 9,
    peers: [
      { label: "`dotdrop install`", tool: (repo) => dotdrop(repo, true), bound: 0.7 },
      { label: "the same with templating off", tool: dotdrop },
    ],
  },
  {
    method: "symlink",
    noun: "symlinks",
    command: "stow",
    runs: 21,
    peers: [{ label: "`stow --no-folding`", tool: stow, bound: 1.3 }],
  },
];

/** The first deployment into an empty home. Each run gets a new one. */
export async function* apply({ size, rounds }: Scale): Rows {
  const repo = makeRepo(size(10_000));
  const firstInstall = (makeTool: () => Tool) => () => {
    const { home, install } = makeTool();
    flush();
    const time = timed(install);
    assert.equal(home.deployed(), repo.files.length);
    return time;
  };
  for (const { method, noun, command, runs, peers } of MATCHES) {
    const work = `first \`apply\`, ${number(repo.files.length)} ${noun}`;
    if (!isOnPath(command)) {
      yield skipped(work, command);
      continue;
    }
    const theirs = peers.map(({ label, tool }) => [label, firstInstall(() => tool(repo))]);
    const times = medians<string>(
      { ours: firstInstall(() => dot(repo, method)), ...Object.fromEntries(theirs) },
      rounds(runs),
    );
    for (const peer of peers)
      yield ratio(work, times.ours ?? 0, peer.label, times[peer.label] ?? 0, peer.bound);
  }
}
