import { areOneFile, respelling } from "../../disk/spelling.js";
import { folded } from "../../model/paths.js";
import type { Change, Effect, Replacement } from "../../model/plan.js";
import { sameSnapshot } from "../../model/snapshot.js";

/** Writing a file under a new spelling and deleting the old one would delete both, where they are one. */
export function withRespellings(changes: readonly Change[]): Change[] {
  const removals = new Map<string, Replacement>();
  for (const effect of changes.flatMap(({ effects }) => effects)) {
    if ("after" in effect && effect.after.kind === "absent")
      removals.set(folded(effect.path), effect);
  }
  const replaced = new Set<Effect>();
  const renaming = (effect: Effect): Effect[] => {
    const removal = removals.get(folded(effect.path));
    if (!removal || "to" in effect || !areOneFile(removal.path, effect.path)) return [effect];
    replaced.add(removal);
    const isSame = sameSnapshot(removal.before, effect.after);
    return [
      ...respelling(removal.path, effect.path),
      ...(isSame ? [] : [{ ...effect, before: removal.before }]),
    ];
  };
  return changes
    .map((change) => ({ ...change, effects: change.effects.flatMap(renaming) }))
    .map((change) => ({ ...change, effects: change.effects.filter((it) => !replaced.has(it)) }));
}
