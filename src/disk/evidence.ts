import { DotError } from "../model/errors.js";
import { MAX_FILE_SIZE } from "../model/limits.js";
import { ancestorsOf, nameOf, type Path } from "../model/paths.js";
import { type Effect, isHinge, type Relocation, type Replacement } from "../model/plan.js";
import { type Snapshot, sameContent, sameSnapshot } from "../model/snapshot.js";
import { type Inspector, isSameFile } from "./inspector.js";
import { lstat } from "./read.js";
import { areOneFile, storedName } from "./spelling.js";

/** What the disk shows of an effect. */
export type Progress =
  | "pending"
  /** No rename turns a directory into a file or back: the old one is gone, the new not yet there. */
  | "halfway"
  | "done"
  /** Somebody else has been there. */
  | "overtaken";

/** Reads from the disk alone how far an operation's effects have come. */
export class Evidence {
  /** Paths that the operation turns from a link into a directory, or back. */
  readonly #hinges: ReadonlySet<Path>;

  constructor(
    effects: readonly Effect[],
    private readonly inspector: Inspector,
  ) {
    this.#hinges = new Set(effects.filter(isHinge).map(({ path }) => path));
  }

  of(effect: Effect): Progress {
    if ("to" in effect) return ofRelocation(effect);
    const found = this.find(effect.path);
    if (!found) return "overtaken";
    if (showsResult(effect, found)) return "done";
    if (showsStart(effect, found)) return "pending";
    return found.kind === "absent" && hasGap(effect) ? "halfway" : "overtaken";
  }

  /** Effects happen in order, so the last speaks for all, unless another is plainly still to come. */
  showsAll(effects: readonly Effect[]): boolean {
    const last = effects.at(-1);
    if (!last) return true;
    const finals = new Map(effects.map((effect) => [effect.path, effect]));
    const isOwed = (effect: Effect): boolean => !isPruning(effect) && this.of(effect) === "pending";
    return this.of(last) === "done" && ![...finals.values()].some(isOwed);
  }

  /** What stands at a path; undefined if no effect can be about it. */
  find(path: Path): Snapshot | undefined {
    if (this.isBehindLink(path)) return undefined;
    const stats = lstat(path);
    if (!stats) return { kind: "absent" };
    return stats.isFile() && stats.size > MAX_FILE_SIZE
      ? undefined
      : this.inspector.look(path, stats);
  }

  /** While a hinge is a link, what seems to lie below it is a source, and not to be touched. */
  isBehindLink(path: Path): boolean {
    if (this.#hinges.size === 0) return false;
    return ancestorsOf(path).some((up) => this.#hinges.has(up) && lstat(up)?.isSymbolicLink());
  }
}

/** Whether `found` is what the plan saw. A directory's permissions matter only to a chmod. */
export function showsStart({ before, after }: Replacement, found: Snapshot): boolean {
  return matches(found, before, after);
}

/** The removal of a directory, which is simply kept if it has gained other files. */
export function isPruning(effect: Effect): boolean {
  return !("to" in effect) && effect.before.kind === "directory" && effect.after.kind === "absent";
}

export function isChmod({ before, after }: Replacement): boolean {
  if (before.kind === "directory") return after.kind === "directory";
  return sameContent(before, after) && hardlinkOf(before) === hardlinkOf(after);
}

export function hardlinkOf(snapshot: Snapshot): Path | undefined {
  return snapshot.kind === "file" ? snapshot.hardlinkTo : undefined;
}

function showsResult({ path, before, after }: Replacement, found: Snapshot): boolean {
  if (!matches(found, after, before)) return false;
  const [wanted, former] = [hardlinkOf(after), hardlinkOf(before)];
  if (!sameSnapshot(before, after)) return true;
  // Only the tie changes, so only the tie can tell.
  if (wanted) return areHardlinked(path, wanted);
  return !former || !areHardlinked(path, former);
}

function matches(found: Snapshot, side: Snapshot, otherSide: Snapshot): boolean {
  if (side.kind === "directory" && otherSide.kind !== "directory") return found.kind === side.kind;
  return sameSnapshot(found, side);
}

function hasGap({ before, after }: Replacement): boolean {
  return (before.kind === "directory") !== (after.kind === "directory");
}

function ofRelocation({ path, to }: Relocation): Progress {
  if (areOneFile(path, to)) return storedName(to) === nameOf(to) ? "done" : "pending";
  const [isHere, isThere] = [lstat(path) !== undefined, lstat(to) !== undefined];
  if (isHere === isThere) return "overtaken";
  return isThere ? "done" : "pending";
}

function areHardlinked(a: Path, b: Path): boolean {
  const [first, second] = [lstat(a), lstat(b)];
  return first !== undefined && second !== undefined && isSameFile(first, second);
}

export function changedMeanwhile(path: Path): DotError {
  return new DotError(
    "changed",
    `${path}: changed while dot was at work, and was left as it is`,
    "run the command again",
  );
}
