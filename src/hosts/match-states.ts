import type { HostState } from "../model/host-state.js";
import { comparePaths } from "../model/paths.js";

/** One of a host's repos on a remote. Each host names its repos as it likes. */
export type RepoOnRemote = Pick<HostState, "repo" | "place">;

/**
 * Which of another host's repos on a remote corresponds to `own`. `ours` are all of this host's
 * repos there. Repos are paired by place, then by name, and then by whatever is left.
 */
export function matchingState<State extends RepoOnRemote>(
  own: string,
  ours: readonly RepoOnRemote[],
  theirs: readonly State[],
): State | undefined {
  const likeness = (a: RepoOnRemote, b: RepoOnRemote): number =>
    (a.place === b.place ? 2 : 0) + (a.repo === b.repo ? 1 : 0);
  const pairs = ours
    .flatMap((mine) => theirs.map((other) => ({ mine, other, score: likeness(mine, other) })))
    .sort((a, b) => b.score - a.score || comparePaths(a.mine.repo, b.mine.repo));
  const taken = new Set<RepoOnRemote>();
  for (const { mine, other } of pairs) {
    if (taken.has(mine) || taken.has(other)) continue;
    if (mine.repo === own) return other;
    taken.add(mine).add(other);
  }
  return undefined;
}
