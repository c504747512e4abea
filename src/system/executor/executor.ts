import { chmodSync, renameSync, rmdirSync, rmSync, symlinkSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { DotError, errorCode } from "../../model/errors.js";
import { type AbsolutePath, joinPath, type Path, withSuffix } from "../../model/paths.js";
import {
  type Effect,
  invertEffect,
  type Relocation,
  type Replacement,
  relocation,
} from "../../model/plan.js";
import { ABSENT, type FileSnapshot, isContent, sameSnapshot } from "../../model/snapshot.js";
import { directoryOf, expand } from "../home.js";
import { hasCoarseClock, type Inspector } from "../inspector.js";
import { areOneFile } from "../name-spelling.js";
import { CannotKeepAttributes, inheritOwner } from "../owner.js";
import { lstat } from "../read.js";
import {
  createDirectory,
  createFile,
  createHardlink,
  createSymlink,
  flushDirectory,
  isOwnerRefused,
  removeIfEmpty,
} from "../write.js";
import { Attributes } from "./attributes.js";
import { explainError, isMountPoint } from "./explain-error.js";
import { InPlaceWriter, isRewrite, type Rewrite } from "./in-place.js";
import { finishMove, type Move, moveDirectory } from "./move-directory.js";
import { changesDirectories, preparedDirectory } from "./prepared-files.js";
import {
  changedMeanwhile,
  EffectProgress,
  hardlinkPartner,
  isChmod,
  isDirectoryRemoval,
  matchesBefore,
} from "./progress.js";
import { formerName, replaceShared } from "./shared-file.js";

/**
 * The only code that writes a user's files. A new file is made under a temporary name and renamed
 * into place, after a last check that the path still holds what the plan saw. A file that no rename
 * can replace is written in place.
 */
export class Executor {
  readonly progress: EffectProgress;
  /**
   * Hashes of what the operation replaces or deletes. A new file with the same bytes is their only
   * copy, so it is flushed to disk.
   */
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
    this.progress = new EffectProgress(effects, inspector);
    this.#displaced = new Set(
      effects.flatMap((it) =>
        it.type === "replace" && it.before.kind === "file" ? it.before.hash : [],
      ),
    );
  }

  /** Carries out one effect, whole or not at all. Returns false if there was nothing left to do. */
  perform(effect: Effect): boolean {
    try {
      return this.#perform(effect);
    } catch (error) {
      throw explainError(error, effect);
    }
  }

  #perform(effect: Effect): boolean {
    if (changesDirectories(effect)) this.#attributes.prepared.discard();
    if (effect.type === "move") return this.#relocate(effect);
    if (this.#linksAtOnce(effect)) return true;
    if (!this.#isAsPlanned(effect)) {
      if (this.progress.check(effect) === "done") return false;
      throw changedMeanwhile(effect.path);
    }
    try {
      const loss = this.#attributes.lossWarning(effect);
      const isChanged = this.#replace(effect, this.#attributes);
      if (loss) this.warn(loss);
      return isChanged;
    } catch (error) {
      this.#removeTemporaryFile(effect.path);
      if (!sameSnapshot(effect.before, effect.after)) this.rollBack([effect]);
      throw error;
    }
  }

  /**
   * Reverses effects, last first, and skips a path that holds something else by now. It stops at a
   * failure, so that a source is never removed while its target still links to it.
   */
  rollBack(effects: readonly Effect[]): void {
    this.repair();
    const steps = effects.toReversed().map((effect) => [effect, invertEffect(effect)] as const);
    const inverses = steps.map(([, inverse]) => inverse);
    const attributes = new Attributes(this.tag, inverses, this.warn);
    try {
      for (const [effect, inverse] of steps) {
        const progress = this.progress.check(effect);
        if (progress !== "done" && progress !== "halfway") continue;
        this.#attributes.prepared.discard();
        if (changesDirectories(inverse)) attributes.prepared.discard();
        if (inverse.type === "move") this.#relocate(inverse);
        else if (progress === "done") this.#replace(inverse, attributes);
        else this.#replace({ ...inverse, before: ABSENT }, attributes);
      }
    } finally {
      attributes.prepared.discard();
    }
  }

  /** The effect whose file was being written in place when that write stopped. */
  unfinishedWrite(): Rewrite | undefined {
    return this.#inPlace.unfinishedAmong(this.effects);
  }

  /** Restores the old content of a file whose write was not finished. */
  repair(): void {
    const unfinished = this.unfinishedWrite();
    if (unfinished) this.#inPlace.repair(unfinished);
  }

  /** Leaves the file of an unfinished write as it is. */
  giveUpRepair(): void {
    this.#inPlace.forget();
  }

  /** Removes what an interrupted effect, or its inverse, may have left behind. */
  removeTemporary(effect: Effect): void {
    if (effect.type === "move") {
      finishMove(this.#move(effect.path, effect.to));
      finishMove(this.#move(effect.to, effect.path));
      return;
    }
    this.#removeTemporaryFile(effect.path);
    const prepared = preparedDirectory(effect.path, this.tag);
    if (lstat(prepared)) rmSync(prepared, { recursive: true });
  }

  /** Makes the renames durable, before the ledger says that they have happened. */
  flush(): void {
    this.#attributes.prepared.discard();
    this.#inPlace.forget();
    for (const directory of this.#unflushed) flushDirectory(directory);
    this.#unflushed.clear();
  }

  /** A new symlink needs no check first, because the system refuses a name that is taken. */
  #linksAtOnce({ path, before, after }: Replacement): boolean {
    if (before.kind !== "absent" || after.kind !== "symlink" || this.progress.isBehindLink(path))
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
    const found = this.progress.find(effect.path);
    return found !== undefined && matchesBefore(effect, found);
  }

  #replace(effect: Replacement, attributes: Attributes): boolean {
    const { before, after } = effect;
    const path = expand(effect.path);
    if (isDirectoryRemoval(effect)) return removeIfEmpty(path);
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
      const cause = isOwnerRefused(error)
        ? new CannotKeepAttributes(path, "owner or group")
        : error;
      // Writing into a file with several names would change the others too.
      const isBlocked = cause instanceof CannotKeepAttributes && lstat(path)?.nlink === 1;
      if (!isRewrite(effect) || !(isBlocked || isMountPoint(path))) throw cause;
      this.#putInPlace(effect, cause);
    }
  }

  #putInPlace(effect: Rewrite, cause: unknown): void {
    this.#removeTemporaryFile(effect.path);
    if (!this.#isAsPlanned(effect)) throw changedMeanwhile(effect.path);
    try {
      this.#inPlace.write(effect);
    } catch (error) {
      const isForbidden = errorCode(error) === "EACCES" || errorCode(error) === "EPERM";
      throw isForbidden && cause instanceof CannotKeepAttributes ? cause : error;
    }
  }

  #putByRename(effect: Replacement, attributes: Attributes): void {
    const { path, before, after } = effect;
    const [absolute, temporary] = [expand(path), this.#temporaryFor(path)];
    const mtime = this.#stage(temporary, effect, attributes);
    if (!this.#isAsPlanned(effect)) throw changedMeanwhile(path);
    if (before.kind === "directory") rmdirSync(absolute);
    else if (isContent(before) && after.kind === "directory") unlinkSync(absolute);
    if (effect.part && before.kind === "file") replaceShared(temporary, path, this.bytesOf(before));
    else renameSync(temporary, absolute);
    // Renaming one name of a file over another does nothing, and leaves both.
    if (hardlinkPartner(after)) rmSync(temporary, { force: true });
    if (mtime === undefined || after.kind !== "file") return;
    const written = lstat(path);
    if (written && Math.round(written.mtimeMs) === mtime && !hasCoarseClock(written)) {
      this.inspector.cacheHash(path, written, after.hash);
    }
  }

  /** Returns the mtime of a file that it wrote. */
  #stage(temporary: string, effect: Replacement, attributes: Attributes): number | undefined {
    const { path, before, after: next } = effect;
    const replaced = before.kind === "absent" ? undefined : lstat(path);
    if (next.kind === "directory") createDirectory(temporary, next.mode);
    if (next.kind === "symlink") createSymlink(temporary, next.to, replaced);
    if (next.kind !== "file") return undefined;
    // If the other name of the hard link has changed since, as it may have before an undo, the file
    // is copied.
    if (next.hardlinkTo && sameSnapshot(this.inspector.snapshot(next.hardlinkTo), next)) {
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
      if (this.progress.check(relocation(path, to)) === "done") return false;
      renameSync(expand(path), expand(to));
      return true;
    }
    if (lstat(to)) throw new DotError("exists", `${to} already exists`, "choose another place");
    moveDirectory(this.#move(path, to));
    return true;
  }

  #move(from: Path, to: Path): Move {
    const parked = withSuffix(expand(from), `.moving-${this.tag}`);
    return { from: expand(from), to: expand(to), parked, staged: this.#temporaryFor(to) };
  }

  #removeTemporaryFile(path: Path): void {
    const temporary = this.#temporaryFor(path);
    for (const name of [temporary, formerName(temporary)]) {
      if (lstat(name)) rmSync(name, { recursive: true });
    }
  }

  #temporaryFor(path: Path): AbsolutePath {
    return joinPath(directoryOf(path), `.dot-${this.tag}.tmp`);
  }
}
