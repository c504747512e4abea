import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { planReplace } from "../engine/plan/replace.js";
import { findOperation, lastUndoable, type Operation, readChanges } from "../ledger/journal.js";
import type { Ledger } from "../ledger/ledger.js";
import { DotError } from "../model/errors.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import {
  type Change,
  type Effect,
  invertChange,
  type Result,
  replacement,
  type Skip,
  swapsLinkAndDirectory,
} from "../model/plan.js";
import { type Snapshot, sameContent, sameSnapshot } from "../model/snapshot.js";
import { isChmod } from "../system/executor/progress.js";

export interface Undone extends Result {
  /** The operation that was to be reversed; undefined if there was none. */
  readonly reversed: Operation | undefined;
}

/** Reverses an operation, whole or not at all, by appending its inverse. Nothing is erased. */
export function undo(context: Context, id: number | undefined, force: boolean): Promise<Undone> {
  return context.exclusive(async () => {
    const reversed = id === undefined ? lastUndoable(context.ledger) : undoable(context.ledger, id);
    if (!reversed) return { operation: null, changes: [], skipped: [], reversed };
    const planner = new UndoPlanner(context);
    const changes: Change[] = [];
    for (const change of readChanges(context.ledger, reversed.id).reverse()) {
      changes.push(await planner.fit(invertChange(change)));
    }
    if (planner.edited.length > 0 && !force) {
      const hint = `\`dot undo ${reversed.id} --force\` undoes it all the same, and keeps the later edit in the ledger`;
      const skipped = planner.edited.map(
        (path): Skip => ({ path, reason: "changed since, so nothing was undone", hint }),
      );
      return { operation: null, changes: [], skipped, reversed };
    }
    const result = await executePlan(context, {
      changes,
      skipped: [],
      atomic: true,
      undoes: reversed.id,
    });
    return { ...result, reversed };
  });
}

function undoable(ledger: Ledger, id: number): Operation {
  const operation = findOperation(ledger, id);
  if (!operation) {
    throw new DotError(
      "no-such-operation",
      `there is no operation ${id} to undo`,
      "`dot log` lists them",
    );
  }
  if (!operation.undone) return operation;
  throw new DotError(
    "already-undone",
    `operation ${id} has been undone already`,
    "to redo it, undo that undo: `dot log` shows its id",
  );
}

/** Adapts inverted changes to the disk as it is now, and notes the files that were edited since. */
class UndoPlanner {
  readonly edited: Path[] = [];
  readonly #touched = new Set<Path>();
  /**
   * Paths that an earlier inverted change replaces. What is below them now will not be there by
   * then.
   */
  readonly #reshaped = new Set<Path>();

  constructor(private readonly context: Pick<Context, "ledger" | "inspector">) {}

  async fit(change: Change): Promise<Change> {
    const effects: Effect[] = [];
    for (const effect of change.effects) {
      effects.push(...((await this.#fitPart(effect)) ?? this.#fit(effect, change.path)));
    }
    const own = effects.find(({ path }) => path === change.path);
    const isEdited =
      own && own.type === "replace" && !own.part && this.edited.at(-1) === change.path;
    const versions =
      own &&
      change.versions &&
      (isEdited ? { ...change.versions, before: own.before } : change.versions);
    const movedTo = moveDestination(change, own);
    const action = change.action && (movedTo ? "move" : verbFor(own));
    return { ...change, path: movedTo ?? change.path, action, effects, versions };
  }

  /** Others write the rest of a file of which dot has a part, so only that part is put back. */
  async #fitPart(effect: Effect): Promise<Effect[] | undefined> {
    if (effect.type === "move" || !effect.part || this.#touched.has(effect.path)) return undefined;
    const now = this.context.inspector.snapshot(effect.path);
    if (now.kind !== "file" || sameSnapshot(now, effect.before)) return undefined;
    const { replayOnDisk } = await import("../engine/plan/whole-files.js");
    const { effects, fits } = await replayOnDisk(this.context, effect, effect.part);
    this.#touched.add(effect.path);
    if (!fits) this.edited.push(effect.path);
    return effects;
  }

  #fit(effect: Effect, subject: Path): Effect[] {
    const { path } = effect;
    const isForeseeable =
      !this.#touched.has(path) && !ancestorsOf(path).some((up) => this.#reshaped.has(up));
    this.#touched.add(path);
    if (effect.type === "move") this.#reshaped.add(effect.to).add(path);
    else if (swapsLinkAndDirectory(effect)) this.#reshaped.add(path);
    if (effect.type === "move" || !isForeseeable) return [effect];

    const { before, after } = effect;
    const now = this.context.inspector.snapshot(path);
    if (sameSnapshot(now, before)) return [effect];
    if (
      sameSnapshot(now, after) ||
      (before.kind === "absent" && isDirectory(now) && isDirectory(after))
    )
      return [];
    if (isDirectory(before) && after.kind === "absent")
      return isDirectory(now) ? [replacement(path, now, after)] : [];
    // If only a source's mode was changed and the source has been edited since, it is skipped, and
    // the rest is undone.
    if (path !== subject && before.kind === "file" && isChmod(effect) && !sameContent(now, before))
      return [];
    // Putting a file back where there is none loses nothing.
    if (now.kind !== "absent") this.edited.push(path);
    if (isDirectory(now) && isDirectory(after)) return [replacement(path, now, after)];
    return planReplace(this.context.inspector, path, { onDisk: now, linkKind: "none" }, after);
  }
}

function isDirectory({ kind }: Snapshot): boolean {
  return kind === "directory";
}

/** The path under which a move is listed: where it ends. The same holds for its inverse. */
function moveDestination({ records }: Change, own: Effect | undefined): Path | undefined {
  if (own && own.type === "move") return own.to;
  return records.find((record) => record.table === "versions")?.after;
}

function verbFor(effect: Effect | undefined): string {
  if (!effect) return "revert";
  return effect.type === "replace" && effect.after.kind === "absent" ? "remove" : "restore";
}
