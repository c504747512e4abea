import type { SourceChange } from "../model/host-state.js";
import { joinPath, type Path } from "../model/paths.js";
import { readOnlyGit } from "./checkout.js";
import { isCheckout } from "./locate.js";
import { GITLINK } from "./objects.js";

/**
 * For each of `commits` that is an ancestor of `head`, the files that have changed since. The
 * number of processes is the same for any number of commits; each submodule that moved adds one.
 */
export function changesSince(
  top: Path,
  head: string,
  commits: readonly string[],
): Map<string, Map<Path, SourceChange>> {
  const older = new Set(commits.filter((commit) => commit !== head));
  if (older.size === 0) return new Map();
  const ancestors = readOnlyGit(top).lines(["rev-list", head, "--"]);
  const known = ancestors.filter((commit) => older.has(commit));
  const changes = differences(
    top,
    known.map((commit) => [commit, head]),
  );
  return new Map(known.map((commit, index) => [commit, changes[index] ?? new Map()]));
}

type Pair = readonly [from: string, to: string];

function differences(top: Path, pairs: readonly Pair[]): Map<Path, SourceChange>[] {
  const changes = pairs.map(() => new Map<Path, SourceChange>());
  const submodules = new Map<Path, { pair: Pair; into: Map<Path, SourceChange> }[]>();
  const flags = ["--stdin", "-r", "-z", "--always", "--no-renames", "--ignore-submodules=none"];
  const input = pairs.map(([from, to]) => `${to} ${from}\n`).join("");
  const fields =
    readOnlyGit(top)
      .tryRun(["diff-tree", ...flags], { input })
      ?.split("\0") ?? [];

  // Each pair's output opens with its commit; then come a line of modes and a name for each file.
  for (let at = 0, index = -1; at < fields.length; at++) {
    const [, mode, from = "", to = "", status] = fields[at]?.split(" ") ?? [];
    if (mode === undefined) index++;
    const into = changes[index];
    if (mode === undefined || !into) continue;
    const path = joinPath(top, fields[++at] ?? "");
    if (mode !== GITLINK) into.set(path, status === "D" ? "dropped" : "changed");
    else if (status === "M" && isCheckout(path)) {
      submodules.set(path, [...(submodules.get(path) ?? []), { pair: [from, to], into }]);
    }
  }
  for (const [path, moves] of submodules) {
    const inner = differences(
      path,
      moves.map(({ pair }) => pair),
    );
    for (const [index, { into }] of moves.entries()) {
      for (const [file, change] of inner[index] ?? []) into.set(file, change);
    }
  }
  return changes;
}
