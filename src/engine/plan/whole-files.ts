import { loadPart } from "../../formats/parts/load.js";
import { toProblem } from "../../model/errors.js";
import { narrowedTo } from "../../model/mode.js";
import type { Part } from "../../model/part.js";
import {
  type Change,
  type Effect,
  type Plan,
  type Replacement,
  replacement,
  skipFor,
} from "../../model/plan.js";
import {
  ABSENT,
  type FileSnapshot,
  partOf,
  type Snapshot,
  sameSnapshot,
} from "../../model/snapshot.js";
import { changedMeanwhile } from "../../system/executor/progress.js";
import { fileSnapshot } from "../../system/hash.js";
import { loadBytes } from "../blob-store.js";
import type { Context } from "../context.js";

/**
 * Turns each effect on a part of a file into one on the whole file, as that is now. So no planner
 * has to know of parts, and what a program has written to the rest meanwhile stays.
 */
export async function withWholeFiles(context: Context, plan: Plan): Promise<Plan> {
  const changes: Change[] = [];
  const skipped = [...plan.skipped];
  for (const change of plan.changes) {
    try {
      const effects: Effect[] = [];
      for (const effect of change.effects) effects.push(...(await widened(context, effect)));
      changes.push({ ...change, effects });
    } catch (error) {
      if (plan.atomic) throw error;
      skipped.push(skipFor(change.path, toProblem(error, change.path)));
    }
  }
  return { ...plan, changes, skipped };
}

async function widened(context: Context, effect: Effect): Promise<Effect[]> {
  const part = effect.type === "replace" && partOf(effect.before);
  if (effect.type === "move" || !part) return [effect];
  const { effects, fits } = await replayOnDisk(context, effect, part);
  if (!fits) throw changedMeanwhile(effect.path);
  return effects;
}

export interface Replay {
  readonly effects: Effect[];
  /** False if the file differs, in what the change touches, from what the change was planned for. */
  readonly fits: boolean;
}

/** The effect that makes the same change to a part in the file as it is now. */
export async function replayOnDisk(
  { ledger, inspector }: Pick<Context, "ledger" | "inspector">,
  { path, before, after }: Replacement,
  part: Part,
): Promise<Replay> {
  const found = inspector.snapshot(path);
  if (found.kind !== "file" || (after.kind !== "file" && after.kind !== "absent")) {
    const effects = sameSnapshot(found, after) ? [] : [replacement(path, found, after, part)];
    return { effects, fits: found.kind === "absent" || found.kind === "file" };
  }
  const bytesOf = async (side: Snapshot): Promise<Buffer | undefined> =>
    side.kind === "file" ? loadBytes(ledger, side) : undefined;
  const [target, old, now] = [
    await loadBytes(ledger, found),
    await bytesOf(before),
    await bytesOf(after),
  ];
  const managed = await loadPart(part, path);
  const bytes = managed.change(target, old, now);
  const next = bytes ? fileSnapshot(bytes, modeAfter(found, before, after)) : ABSENT;
  return {
    effects: sameSnapshot(found, next)
      ? []
      : [replacement(path, { ...found, data: target }, next, part)],
    fits: managed.fits(target, old, now),
  };
}

/** The file keeps its permissions, unless the change is to them too. */
function modeAfter(found: FileSnapshot, before: Snapshot, after: Snapshot): number {
  if (after.kind !== "file") return found.mode;
  if (before.kind !== "file") return narrowedTo(found.mode, after.mode);
  return before.mode === after.mode ? found.mode : after.mode;
}
