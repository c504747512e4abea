import {
  chmodSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { DotError, errorCode } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { type Effect, invertEffect, type Relocation, type Replacement } from "../model/plan.js";
import {
  ABSENT,
  type FileSnapshot,
  isContent,
  type Snapshot,
  sameSnapshot,
} from "../model/snapshot.js";
import { Evidence, hardlinkOf, isChmod, isPruning, showsStart } from "./evidence.js";
import { expand } from "./home.js";
import { hasCoarseClock, type Inspector } from "./inspector.js";
import { inheritOwner } from "./owner.js";
import { lstat } from "./read.js";
import { type Move, moveDirectory, tidyMove } from "./relocate.js";
import {
  createDirectory,
  createFile,
  createHardlink,
  createSymlink,
  flushDirectory,
  removeIfEmpty,
} from "./write.js";

/**
 * The only code that writes a user's files. Whatever is new is made under a temporary name and
 * renamed into place, after a last look that the path still holds what the plan saw.
 */
export class Executor {
  readonly evidence: Evidence;
  /** Hashes of what the operation replaces or deletes. A new file with such bytes is their heir. */
  readonly #displaced: ReadonlySet<string>;
  /** Directories in which a durable file has been given its name. */
  readonly #unflushed = new Set<string>();

  /** `tag` names the temporary files, and is the same when an operation is recovered. */
  constructor(
    private readonly tag: string | number,
    effects: readonly Effect[],
    private readonly inspector: Inspector,
    private readonly bytesOf: (file: FileSnapshot) => Buffer,
  ) {
    this.evidence = new Evidence(effects, inspector);
    this.#displaced = new Set(
      effects.flatMap((it) => ("before" in it && it.before.kind === "file" ? it.before.hash : [])),
    );
  }

  /** Carries out one effect, whole or not at all. Returns false if there was nothing left to do. */
  perform(effect: Effect): boolean {
    if ("to" in effect) return this.#relocate(effect);
    if (this.#linksAtOnce(effect)) return true;
    if (!this.#isAsPlanned(effect)) {
      if (this.evidence.of(effect) === "done") return false;
      throw changedMeanwhile(effect.path);
    }
    try {
      return this.#replace(effect);
    } catch (error) {
      this.sweep(effect);
      if (!sameSnapshot(effect.before, effect.after)) this.rollBack([effect]);
      throw error;
    }
  }

  /**
   * Takes effects back, last first. A path that holds something else by now is left alone. It stops
   * at a failure: a source must not go while its target is still a link to it.
   */
  rollBack(effects: readonly Effect[]): void {
    for (const effect of effects.toReversed()) {
      const progress = this.evidence.of(effect);
      if (progress !== "done" && progress !== "halfway") continue;
      const inverse = invertEffect(effect);
      if ("to" in inverse) this.#relocate(inverse);
      else this.#replace(progress === "done" ? inverse : { ...inverse, before: ABSENT });
    }
  }

  /** Removes what an interrupted effect, or its inverse, may have left behind. */
  sweep(effect: Effect): void {
    if ("to" in effect) {
      tidyMove(this.#move(effect.path, effect.to));
      tidyMove(this.#move(effect.to, effect.path));
      return;
    }
    const temporary = this.#temporaryFor(effect.path);
    if (lstat(temporary)) rmSync(temporary, { recursive: true });
  }

  /** Makes the renames durable, before the ledger says that they have happened. */
  flush(): void {
    for (const directory of this.#unflushed) flushDirectory(directory);
    this.#unflushed.clear();
  }

  /** A new symlink needs no look first, as the system refuses a name that is taken. */
  #linksAtOnce({ path, before, after }: Replacement): boolean {
    if (before.kind !== "absent" || after.kind !== "symlink" || this.evidence.isBehindLink(path))
      return false;
    try {
      symlinkSync(after.to, expand(path));
    } catch (error) {
      if (errorCode(error) === "EEXIST") return false;
      throw error;
    }
    inheritOwner(expand(path));
    return true;
  }

  #isAsPlanned(effect: Replacement): boolean {
    const found = this.evidence.find(effect.path);
    return found !== undefined && showsStart(effect, found);
  }

  #replace(effect: Replacement): boolean {
    const { before, after } = effect;
    const path = expand(effect.path);
    if (isPruning(effect)) return removeIfEmpty(path);
    if (isChmod(effect) && "mode" in after) chmodSync(path, after.mode);
    else if (after.kind === "symlink" && before.kind === "absent") createSymlink(path, after.to);
    else if (after.kind !== "absent") this.#put(effect);
    else if (before.kind !== "absent") unlinkSync(path);
    return true;
  }

  #put(effect: Replacement): void {
    const { path, before, after } = effect;
    const [absolute, temporary] = [expand(path), this.#temporaryFor(path)];
    const mtime = this.#stage(temporary, after, before.kind === "absent" ? undefined : lstat(path));
    if (!this.#isAsPlanned(effect)) throw changedMeanwhile(path);
    if (before.kind === "directory") rmdirSync(absolute);
    else if (isContent(before) && after.kind === "directory") unlinkSync(absolute);
    renameSync(temporary, absolute);
    // Renaming one name of a file over another does nothing, and leaves both.
    if (hardlinkOf(after)) rmSync(temporary, { force: true });
    if (mtime === undefined || after.kind !== "file") return;
    const written = lstat(path);
    if (written && Math.round(written.mtimeMs) === mtime && !hasCoarseClock(written)) {
      this.inspector.vouch(path, written, after.hash);
    }
  }

  /** Returns the mtime of a file that it wrote. */
  #stage(temporary: string, next: Snapshot, replaced: Stats | undefined): number | undefined {
    if (next.kind === "directory") createDirectory(temporary, next.mode);
    if (next.kind === "symlink") createSymlink(temporary, next.to, replaced);
    if (next.kind !== "file") return undefined;
    // Where the other name has moved on, as it may have by the time of an undo, a copy is right.
    if (next.hardlinkTo && sameSnapshot(this.inspector.look(next.hardlinkTo), next)) {
      createHardlink(temporary, expand(next.hardlinkTo));
      return undefined;
    }
    const durable = replaced !== undefined || this.#displaced.has(next.hash);
    if (durable) this.#unflushed.add(dirname(temporary));
    const owner = replaced?.isFile() ? replaced : next.owner;
    return createFile(temporary, this.bytesOf(next), { mode: next.mode, owner, durable });
  }

  #relocate({ path, to }: Relocation): boolean {
    if (lstat(to)) throw new DotError("exists", `${to} already exists`, "choose another place");
    moveDirectory(this.#move(path, to));
    return true;
  }

  #move(from: Path, to: Path): Move {
    const parked = `${expand(from)}.moving-${this.tag}`;
    return { from: expand(from), to: expand(to), parked, staged: this.#temporaryFor(to) };
  }

  #temporaryFor(path: Path): string {
    return `${dirname(expand(path))}/.dot-${this.tag}.tmp`;
  }
}

export function changedMeanwhile(path: Path): DotError {
  return new DotError(
    "changed",
    `${path}: changed while dot was at work, and was left as it is`,
    "run the command again",
  );
}
