import { foldName } from "../../model/paths.js";
import type { Change, Effect, Replacement } from "../../model/plan.js";
import { sameSnapshot } from "../../model/snapshot.js";
import { areOneFile, planRespelling } from "../../system/name-spelling.js";

/**
 * Where the disk takes two spellings for one name, writing the new one and deleting the old one
 * would delete the file. Such changes become renames.
 */
export function withRespellings(changes: readonly Change[]): Change[] {
  const removals = new Map<string, Replacement>();
  for (const effect of changes.flatMap(({ effects }) => effects)) {
    if (effect.type === "replace" && effect.after.kind === "absent")
      removals.set(foldName(effect.path), effect);
  }
  const replaced = new Set<Effect>();
  const renaming = (effect: Effect): Effect[] => {
    const removal = removals.get(foldName(effect.path));
    if (!removal || effect.type === "move" || !areOneFile(removal.path, effect.path))
      return [effect];
    replaced.add(removal);
    const isSame = sameSnapshot(removal.before, effect.after);
    return [
      ...planRespelling(removal.path, effect.path),
      ...(isSame ? [] : [{ ...effect, before: removal.before }]),
    ];
  };
  return changes
    .map((change) => ({ ...change, effects: change.effects.flatMap(renaming) }))
    .map((change) => ({ ...change, effects: change.effects.filter((it) => !replaced.has(it)) }));
}
