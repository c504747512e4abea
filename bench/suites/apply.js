import assert from "node:assert/strict";
import { makeRepo } from "../repo.js";
import { number, ratio, skipped } from "../results.js";
import { flush, medians, timed } from "../timing.js";
import { dot, dotdrop, isOnPath, stow } from "../tools.js";

const MATCHES = [
  {
    method: "copy",
    noun: "copies",
    command: "dotdrop",
    peers: [
      { label: "`dotdrop install`", tool: (repo) => dotdrop(repo, true), must: 0.7, aim: 0.4 },
      { label: "the same with templating off", tool: dotdrop },
    ],
  },
  {
    method: "symlink",
    noun: "symlinks",
    command: "stow",
    peers: [{ label: "`stow --no-folding`", tool: stow, must: 1.75, aim: 1 }],
  },
];

/** The first deployment into an empty home. Each run gets a new one. */
export async function* apply({ size, rounds }) {
  const repo = makeRepo(size(10_000));
  const firstInstall = (makeTool) => () => {
    const { home, install } = makeTool();
    flush();
    const time = timed(install);
    assert.equal(home.deployed(), repo.files.length);
    return time;
  };
  for (const { method, noun, command, peers } of MATCHES) {
    const work = `first \`apply\`, ${number(repo.files.length)} ${noun}`;
    if (!isOnPath(command)) {
      yield skipped(work, command);
      continue;
    }
    const theirs = peers.map(({ label, tool }) => [label, firstInstall(() => tool(repo))]);
    const times = medians(
      { ours: firstInstall(() => dot(repo, method)), ...Object.fromEntries(theirs) },
      rounds(5),
    );
    for (const peer of peers) yield ratio(work, times.ours, peer.label, times[peer.label], peer);
  }
}
