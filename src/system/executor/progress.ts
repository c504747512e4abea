import { DotError } from "../../model/errors.js";
import { MAX_FILE_SIZE } from "../../model/limits.js";
import { ancestorsOf, nameOf, type Path } from "../../model/paths.js";
import {
  type Effect,
  type Relocation,
  type Replacement,
  swapsLinkAndDirectory,
} from "../../model/plan.js";
import { type Snapshot, sameContent, sameSnapshot } from "../../model/snapshot.js";
import { type Inspector, isSameFile } from "../inspector.js";
import { areOneFile, storedName } from "../name-spelling.js";
import { lstat } from "../read.js";

/** What the disk shows of an effect. */
export type Progress =
  | "pending"
  /** No rename turns a directory into a file or back: the old one is gone, the new not yet there. */
  | "halfway"
  | "done"
  /** Something other than dot has changed the path. */
  | "overtaken";

/** Reads from the disk alone how far an operation's effects have come. */
export class EffectProgress {
  /** Paths that the operation turns from a link into a directory, or back. */
  readonly #swappedPaths: ReadonlySet<Path>;

  constructor(
    effects: readonly Effect[],
    private readonly inspector: Inspector,
  ) {
    this.#swappedPaths = new Set(effects.filter(swapsLinkAndDirectory).map(({ path }) => path));
  }

  check(effect: Effect): Progress {
    if (effect.type === "move") return checkRelocation(effect);
    const found = this.find(effect.path);
    if (!found) return "overtaken";
    if (matchesAfter(effect, found)) return "done";
    if (matchesBefore(effect, found)) return "pending";
    return found.kind === "absent" && hasGap(effect) ? "halfway" : "overtaken";
  }

  /**
   * Effects happen in order, so all are done if the last is, unless an earlier one is clearly still
   * to do.
   */
  allDone(effects: readonly Effect[]): boolean {
    const last = effects.at(-1);
    if (!last) return true;
    const finals = new Map(effects.map((effect) => [effect.path, effect]));
    const isPending = (effect: Effect): boolean =>
      !isDirectoryRemoval(effect) && this.check(effect) === "pending";
    return this.check(last) === "done" && ![...finals.values()].some(isPending);
  }

  /** What stands at a path; undefined if no effect can be about it. */
  find(path: Path): Snapshot | undefined {
    if (this.isBehindLink(path)) return undefined;
    const stats = lstat(path);
    if (!stats) return { kind: "absent" };
    return stats.isFile() && stats.size > MAX_FILE_SIZE
      ? undefined
      : this.inspector.snapshot(path, stats);
  }

  /**
   * Whether a parent of the path is one of those, and is a link now. What seems to be at the path
   * is then a source, which must not be changed.
   */
  isBehindLink(path: Path): boolean {
    if (this.#swappedPaths.size === 0) return false;
    return ancestorsOf(path).some(
      (up) => this.#swappedPaths.has(up) && lstat(up)?.isSymbolicLink(),
    );
  }
}

/** Whether `found` is what the plan saw. A directory's permissions matter only to a chmod. */
export function matchesBefore({ before, after }: Replacement, found: Snapshot): boolean {
  return matches(found, before, after);
}

/** The removal of a directory, which is simply kept if it has gained other files. */
export function isDirectoryRemoval(effect: Effect): boolean {
  return (
    effect.type === "replace" &&
    effect.before.kind === "directory" &&
    effect.after.kind === "absent"
  );
}

export function isChmod({ before, after }: Replacement): boolean {
  if (before.kind === "directory") return after.kind === "directory";
  return sameContent(before, after) && hardlinkPartner(before) === hardlinkPartner(after);
}

export function hardlinkPartner(snapshot: Snapshot): Path | undefined {
  return snapshot.kind === "file" ? snapshot.hardlinkTo : undefined;
}

function matchesAfter({ path, before, after }: Replacement, found: Snapshot): boolean {
  if (!matches(found, after, before)) return false;
  const [wanted, former] = [hardlinkPartner(after), hardlinkPartner(before)];
  if (!sameSnapshot(before, after)) return true;
  // The effect only makes or breaks a hard link, so the content cannot show whether it has
  // happened.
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

function checkRelocation({ path, to }: Relocation): Progress {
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
