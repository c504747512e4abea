import { chmodSync, renameSync, rmdirSync, rmSync, symlinkSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { DotError, errorCode } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { type Effect, invertEffect, type Relocation, type Replacement } from "../model/plan.js";
import { ABSENT, type FileSnapshot, isContent, sameSnapshot } from "../model/snapshot.js";
import { Attributes } from "./attributes.js";
import { blanksBeside, disturbsBlanks } from "./blanks.js";
import {
  changedMeanwhile,
  Evidence,
  hardlinkOf,
  isChmod,
  isPruning,
  showsStart,
} from "./evidence.js";
import { expand } from "./home.js";
import { InPlaceWriter, isRewrite, type Rewrite } from "./in-place.js";
import { hasCoarseClock, type Inspector } from "./inspector.js";
import { explained, isMountPoint } from "./obstacles.js";
import { CannotKeep, inheritOwner } from "./owner.js";
import { lstat } from "./read.js";
import { type Move, moveDirectory, tidyMove } from "./relocate.js";
import { areOneFile } from "./spelling.js";
import {
  createDirectory,
  createFile,
  createHardlink,
  createSymlink,
  flushDirectory,
  isOwnerRefused,
  removeIfEmpty,
} from "./write.js";

/**
 * The only code that writes a user's files. Whatever is new is made under a temporary name and
 * renamed into place, after a last look that the path still holds what the plan saw. A file
 * that no rename can replace is written in place.
 */
export class Executor {
  readonly evidence: Evidence;
  /** Hashes of what the operation replaces or deletes. A new file with such bytes is their heir. */
  readonly #displaced: ReadonlySet<string>;
  /** Directories in which a durable file has been given its name. */
  readonly #unflushed = new Set<string>();
  readonly #attributes: Attributes;
  readonly #inPlace: InPlaceWriter;

  /** `tag` names the temporary files, and is the same when an operation is recovered. */
  constructor(
    private readonly tag: string | number,
    private readonly effects: readonly Effect[],
    private readonly inspector: Inspector,
    private readonly bytesOf: (file: FileSnapshot) => Buffer,
    private readonly warn: (message: string) => void = () => {},
  ) {
    this.#attributes = new Attributes(tag, effects, warn);
    this.#inPlace = new InPlaceWriter(tag, bytesOf);
    this.evidence = new Evidence(effects, inspector);
    this.#displaced = new Set(
      effects.flatMap((it) => ("before" in it && it.before.kind === "file" ? it.before.hash : [])),
    );
  }

  /** Carries out one effect, whole or not at all. Returns false if there was nothing left to do. */
  perform(effect: Effect): boolean {
    try {
      return this.#perform(effect);
    } catch (error) {
      throw explained(error, effect);
    }
  }

  #perform(effect: Effect): boolean {
    if (disturbsBlanks(effect)) this.#attributes.blanks.discard();
    if ("to" in effect) return this.#relocate(effect);
    if (this.#linksAtOnce(effect)) return true;
    if (!this.#isAsPlanned(effect)) {
      if (this.evidence.of(effect) === "done") return false;
      throw changedMeanwhile(effect.path);
    }
    try {
      const loss = this.#attributes.lossIn(effect);
      const isChanged = this.#replace(effect, this.#attributes);
      if (loss) this.warn(loss);
      return isChanged;
    } catch (error) {
      this.#removeTemporary(effect.path);
      if (!sameSnapshot(effect.before, effect.after)) this.rollBack([effect]);
      throw error;
    }
  }

  /**
   * Takes effects back, last first. A path that holds something else by now is left alone. It stops
   * at a failure: a source must not go while its target is still a link to it.
   */
  rollBack(effects: readonly Effect[]): void {
    this.repair();
    const steps = effects.toReversed().map((effect) => [effect, invertEffect(effect)] as const);
    const inverses = steps.map(([, inverse]) => inverse);
    const attributes = new Attributes(this.tag, inverses, this.warn);
    try {
      for (const [effect, inverse] of steps) {
        const progress = this.evidence.of(effect);
        if (progress !== "done" && progress !== "halfway") continue;
        this.#attributes.blanks.discard();
        if (disturbsBlanks(inverse)) attributes.blanks.discard();
        if ("to" in inverse) this.#relocate(inverse);
        else if (progress === "done") this.#replace(inverse, attributes);
        else this.#replace({ ...inverse, before: ABSENT }, attributes);
      }
    } finally {
      attributes.blanks.discard();
    }
  }

  /** The effect whose file was being written in place when that write stopped. */
  unfinishedWrite(): Rewrite | undefined {
    return this.#inPlace.unfinishedAmong(this.effects);
  }

  /** Makes the file of an unfinished write whole again, with its old content. */
  repair(): void {
    const unfinished = this.unfinishedWrite();
    if (unfinished) this.#inPlace.repair(unfinished);
  }

  /** Leaves the file of an unfinished write as it is. */
  giveUpRepair(): void {
    this.#inPlace.forget();
  }

  /** Removes what an interrupted effect, or its inverse, may have left behind. */
  sweep(effect: Effect): void {
    if ("to" in effect) {
      tidyMove(this.#move(effect.path, effect.to));
      tidyMove(this.#move(effect.to, effect.path));
      return;
    }
    this.#removeTemporary(effect.path);
    const blanks = blanksBeside(effect.path, this.tag);
    if (lstat(blanks)) rmSync(blanks, { recursive: true });
  }

  /** Makes the renames durable, before the ledger says that they have happened. */
  flush(): void {
    this.#attributes.blanks.discard();
    this.#inPlace.forget();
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

  #replace(effect: Replacement, attributes: Attributes): boolean {
    const { before, after } = effect;
    const path = expand(effect.path);
    if (isPruning(effect)) return removeIfEmpty(path);
    if (isChmod(effect) && "mode" in after) chmodSync(path, after.mode);
    else if (after.kind === "symlink" && before.kind === "absent") createSymlink(path, after.to);
    else if (after.kind !== "absent") this.#put(effect, attributes);
    else if (before.kind !== "absent") unlinkSync(path);
    return true;
  }

  #put(effect: Replacement, attributes: Attributes): void {
    try {
      this.#putByRename(effect, attributes);
    } catch (error) {
      const { path } = effect;
      const cause = isOwnerRefused(error) ? new CannotKeep(path, "owner or group") : error;
      // Writing into a file with several names would change the others too.
      const isBlocked = cause instanceof CannotKeep && lstat(path)?.nlink === 1;
      if (!isRewrite(effect) || !(isBlocked || isMountPoint(path))) throw cause;
      this.#putInPlace(effect, cause);
    }
  }

  #putInPlace(effect: Rewrite, cause: unknown): void {
    this.#removeTemporary(effect.path);
    if (!this.#isAsPlanned(effect)) throw changedMeanwhile(effect.path);
    try {
      this.#inPlace.write(effect);
    } catch (error) {
      const isForbidden = errorCode(error) === "EACCES" || errorCode(error) === "EPERM";
      throw isForbidden && cause instanceof CannotKeep ? cause : error;
    }
  }

  #putByRename(effect: Replacement, attributes: Attributes): void {
    const { path, before, after } = effect;
    const [absolute, temporary] = [expand(path), this.#temporaryFor(path)];
    const mtime = this.#stage(temporary, effect, attributes);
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
  #stage(temporary: string, effect: Replacement, attributes: Attributes): number | undefined {
    const { path, before, after: next } = effect;
    const replaced = before.kind === "absent" ? undefined : lstat(path);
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
    const inherited = attributes.inherit(effect, next, temporary);
    return createFile(temporary, this.bytesOf(next), { ...inherited, mode: next.mode, durable });
  }

  #relocate({ path, to }: Relocation): boolean {
    if (areOneFile(path, to)) {
      if (this.evidence.of({ path, to }) === "done") return false;
      renameSync(expand(path), expand(to));
      return true;
    }
    if (lstat(to)) throw new DotError("exists", `${to} already exists`, "choose another place");
    moveDirectory(this.#move(path, to));
    return true;
  }

  #move(from: Path, to: Path): Move {
    const parked = `${expand(from)}.moving-${this.tag}`;
    return { from: expand(from), to: expand(to), parked, staged: this.#temporaryFor(to) };
  }

  #removeTemporary(path: Path): void {
    const temporary = this.#temporaryFor(path);
    if (lstat(temporary)) rmSync(temporary, { recursive: true });
  }

  #temporaryFor(path: Path): string {
    return `${dirname(expand(path))}/.dot-${this.tag}.tmp`;
  }
}
