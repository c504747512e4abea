import { isChmod } from "../../disk/evidence.js";
import type { Inspector } from "../../disk/inspector.js";
import { findOperation, lastUndoable, type Operation, readChanges } from "../../ledger/journal.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import {
  type Change,
  type Effect,
  invertChange,
  isHinge,
  type Result,
  type Skip,
} from "../../model/plan.js";
import { type Snapshot, sameContent, sameSnapshot } from "../../model/snapshot.js";
import { replacing } from "../operate/deploy.js";
import { operate } from "../operate/operate.js";
import type { Session } from "../session/session.js";

export interface Undone extends Result {
  /** The operation that was to be reversed; undefined if there was none. */
  readonly reversed: Operation | undefined;
}

/** Reverses an operation, whole or not at all, by appending its inverse. Nothing is erased. */
export function undo(session: Session, id: number | undefined, force: boolean): Promise<Undone> {
  return session.exclusive(async () => {
    const reversed = id === undefined ? lastUndoable(session.db) : undoable(session, id);
    if (!reversed) return { operation: null, changes: [], skipped: [], reversed };
    const rewind = new Rewind(session.inspector);
    const changes = readChanges(session.db, reversed.id)
      .reverse()
      .map((change) => rewind.fit(invertChange(change)));
    if (rewind.edited.length > 0 && !force) {
      const hint = `\`dot undo ${reversed.id} --force\` undoes it all the same, and keeps the later edit in the ledger`;
      const skipped = rewind.edited.map(
        (path): Skip => ({ path, reason: "changed since, so nothing was undone", hint }),
      );
      return { operation: null, changes: [], skipped, reversed };
    }
    const result = await operate(session, {
      changes,
      skipped: [],
      atomic: true,
      undoes: reversed.id,
    });
    return { ...result, reversed };
  });
}

function undoable({ db }: Session, id: number): Operation {
  const operation = findOperation(db, id);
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

/** Fits inverted changes to the disk as it is now, and notes what was edited in between. */
class Rewind {
  readonly edited: Path[] = [];
  readonly #touched = new Set<Path>();
  /** What lies below these looks different now from how it will when its turn comes. */
  readonly #reshaped = new Set<Path>();

  constructor(private readonly inspector: Inspector) {}

  fit(change: Change): Change {
    const effects = change.effects.flatMap((effect) => this.#fit(effect, change.path));
    const own = effects.find(({ path }) => path === change.path);
    const isEdited = own && "before" in own && this.edited.at(-1) === change.path;
    const versions =
      own &&
      change.versions &&
      (isEdited ? { ...change.versions, before: own.before } : change.versions);
    const movedTo = destinationOf(change, own);
    const action = change.action && (movedTo ? "move" : verbFor(own));
    return { ...change, path: movedTo ?? change.path, action, effects, versions };
  }

  #fit(effect: Effect, subject: Path): Effect[] {
    const { path } = effect;
    const isForeseeable =
      !this.#touched.has(path) && !ancestorsOf(path).some((up) => this.#reshaped.has(up));
    this.#touched.add(path);
    if ("to" in effect) this.#reshaped.add(effect.to).add(path);
    else if (isHinge(effect)) this.#reshaped.add(path);
    if ("to" in effect || !isForeseeable) return [effect];

    const { before, after } = effect;
    const now = this.inspector.look(path);
    if (sameSnapshot(now, before)) return [effect];
    if (
      sameSnapshot(now, after) ||
      (before.kind === "absent" && isDirectory(now) && isDirectory(after))
    )
      return [];
    if (isDirectory(before) && after.kind === "absent")
      return isDirectory(now) ? [{ path, before: now, after }] : [];
    // A source that was only made private, and has moved on since, need not hold up the rest.
    if (path !== subject && before.kind === "file" && isChmod(effect) && !sameContent(now, before))
      return [];
    // Putting a file back where there is none loses nothing.
    if (now.kind !== "absent") this.edited.push(path);
    if (isDirectory(now) && isDirectory(after)) return [{ path, before: now, after }];
    return replacing(this.inspector, path, { onDisk: now, tie: "none" }, after);
  }
}

function isDirectory({ kind }: Snapshot): boolean {
  return kind === "directory";
}

/** A move is known by where it ends, and so is the move back. */
function destinationOf({ records }: Change, own: Effect | undefined): Path | undefined {
  if (own && "to" in own) return own.to;
  return records.find((record) => record.table === "versions")?.after;
}

function verbFor(effect: Effect | undefined): string {
  if (!effect) return "revert";
  return "after" in effect && effect.after.kind === "absent" ? "remove" : "restore";
}
