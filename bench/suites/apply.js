import assert from "node:assert/strict";
import { makeRepo } from "../repo.js";
import { number, ratio, skipped } from "../results.js";
import { flush, medians, timed } from "../timing.js";
import { dot, dotdrop, isOnPath, stow } from "../tools.js";

const MATCHES = [
  {
    method: "copy",
    noun: "copies",
    peer: dotdrop,
    label: "`dotdrop install`",
    must: 0.7,
    aim: 0.4,
  },
  {
    method: "symlink",
    noun: "symlinks",
    peer: stow,
    label: "`stow --no-folding`",
    must: 1.75,
    aim: 1,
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
  for (const { method, noun, peer, label, ...limits } of MATCHES) {
    const work = `first \`apply\`, ${number(repo.files.length)} ${noun}`;
    if (!isOnPath(peer.name)) {
      yield skipped(work, peer.name);
      continue;
    }
    const { ours, theirs } = medians(
      { ours: firstInstall(() => dot(repo, method)), theirs: firstInstall(() => peer(repo)) },
      rounds(3),
    );
    yield ratio(work, ours, label, theirs, limits);
  }
}
