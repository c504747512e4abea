import type { Path } from "../../model/paths.js";
import type { Effect, Replacement } from "../../model/plan.js";
import { hardlinkPartner, isChmod } from "./progress.js";

/** Of many files with the same bytes, only this many are compared by name. */
const MAX_CANDIDATES = 200;

/** Which new file takes over from which old one, in a list of effects. */
export interface Predecessors {
  /** For each effect that writes a file, the file whose attributes the new one is to have. */
  readonly predecessors: ReadonlyMap<Effect, Path>;
  /** The effects that delete a file, or make it a link, while no new file takes over from it. */
  readonly deletions: readonly Replacement[];
}

/**
 * A file takes over from the one that it replaces. A file in a new place takes over from one with
 * the same bytes that goes afterwards, as in a move, or when a target becomes a link to its source.
 */
export function matchPredecessors(effects: readonly Effect[]): Predecessors {
  const predecessors = new Map<Effect, Path>();
  const goingLater = new Map<string, Replacement[]>();
  const rewritten = new Set<Path>();
  for (const effect of effects.toReversed()) {
    if (effect.type === "move" || isChmod(effect)) continue;
    const { path, before, after } = effect;
    const isWritten = after.kind === "file" && !hardlinkPartner(after);
    if (isWritten && before.kind === "file") {
      predecessors.set(effect, path);
      rewritten.add(path);
    } else if (isWritten) {
      const moved = takeNearest(goingLater.get(after.hash) ?? [], path);
      if (moved) predecessors.set(effect, moved.path);
    } else if (before.kind === "file" && !hardlinkPartner(before)) {
      if (!goingLater.get(before.hash)?.push(effect)) goingLater.set(before.hash, [effect]);
    }
  }
  // A hard link that is replaced by a copy and then linked again loses nothing: the source has its
  // attributes.
  const deletions = [...goingLater.values()].flat().filter(({ path }) => !rewritten.has(path));
  return { predecessors, deletions };
}

function takeNearest(candidates: Replacement[], path: Path): Replacement | undefined {
  const scores = candidates.slice(0, MAX_CANDIDATES).map((it) => similarity(it.path, path));
  if (scores.length === 0) return undefined;
  return candidates.splice(scores.indexOf(Math.max(...scores)), 1)[0];
}

/** How many characters two paths share at their starts and at their ends. */
function similarity(a: Path, b: Path): number {
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shortest && a[start] === b[start]) start++;
  while (start + end < shortest && a.at(-1 - end) === b.at(-1 - end)) end++;
  return start + end;
}
