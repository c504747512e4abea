import { chmodSync, renameSync, rmdirSync, rmSync, type Stats, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { DotError, errorCode } from "../model/errors.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import {
  type Effect,
  invertEffect,
  isHinge,
  type Relocation,
  type Replacement,
} from "../model/plan.js";
import {
  type Content,
  type FileSnapshot,
  isContent,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../model/snapshot.js";
import { expand } from "./home.js";
import { hasCoarseClock, type Inspector, isSameFile } from "./inspector.js";
import { lstat } from "./read.js";
import {
  createDirectory,
  createFile,
  createHardlink,
  createSymlink,
  moveDirectory,
} from "./write.js";

/**
 * The only code that writes a user's files. Content goes to a temporary name and is renamed into
 * place, after a last look that the path still holds what the plan saw.
 */
export class Executor {
  /** Paths that the operation turns from a link into a directory, or back. */
  readonly #hinges: ReadonlySet<Path>;

  constructor(
    private readonly operation: number,
    effects: readonly Effect[],
    private readonly inspector: Inspector,
    private readonly bytesOf: (file: FileSnapshot) => Buffer,
  ) {
    this.#hinges = new Set(effects.filter(isHinge).map(({ path }) => path));
  }

  /** Returns false if there was nothing left to do. */
  perform(effect: Effect): boolean {
    if ("to" in effect) return this.#relocate(effect);
    if (this.#isBehindLink(effect.path)) throw changedMeanwhile(effect.path);
    const stats = lstat(effect.path);
    const found = this.inspector.look(effect.path, stats);
    if (!sameSnapshot(found, effect.before)) {
      if (this.hasHappened(effect)) return false;
      throw changedMeanwhile(effect.path);
    }
    return this.#replace(effect, stats);
  }

  /** Whether the disk shows the effect's result. */
  hasHappened(effect: Effect): boolean {
    if ("to" in effect) return lstat(effect.to) !== undefined;
    const { path, before, after } = effect;
    if (this.#isBehindLink(path)) return false;
    const found = this.inspector.look(path);
    if (after.kind === "directory" && before.kind !== "directory") return found.kind === after.kind;
    if (!sameSnapshot(found, after)) return false;
    const wantedLink = hardlinkOf(after);
    if (wantedLink) return areHardlinked(path, wantedLink);
    const formerLink = hardlinkOf(before);
    return !formerLink || !areHardlinked(path, formerLink);
  }

  /** Takes effects back, last first. A path that holds something else by now is left alone. */
  rollBack(effects: readonly Effect[]): void {
    for (const effect of effects.toReversed()) {
      if (this.hasHappened(effect)) this.perform(invertEffect(effect));
    }
  }

  /** Removes what an interrupted effect may have left behind. */
  sweep(effect: Effect): void {
    const temporary = this.#temporaryFor("to" in effect ? effect.to : effect.path);
    if (lstat(temporary)) rmSync(temporary, { recursive: true });
  }

  /** While a hinge is a link, what seems to lie below it is a source, and not to be touched. */
  #isBehindLink(path: Path): boolean {
    if (this.#hinges.size === 0) return false;
    return ancestorsOf(path).some((up) => this.#hinges.has(up) && lstat(up)?.isSymbolicLink());
  }

  #replace(effect: Replacement, stats: Stats | undefined): boolean {
    const { before, after } = effect;
    const path = expand(effect.path);
    if (isChmod(effect) && "mode" in after) {
      chmodSync(path, after.mode);
    } else if (isContent(after)) {
      this.#put(effect, after, stats);
    } else if (before.kind === "directory") {
      return removeIfEmpty(path);
    } else {
      if (before.kind !== "absent") unlinkSync(path);
      if (after.kind === "directory") createDirectory(path, after.mode);
    }
    return true;
  }

  #put({ path, before }: Replacement, content: Content, replaced: Stats | undefined): void {
    const absolute = expand(path);
    if (!replaced && content.kind === "symlink") {
      createSymlink(absolute, content.to);
      return;
    }
    const temporary = this.#temporaryFor(path);
    let mtime: number | undefined;
    try {
      mtime = this.#stage(temporary, content, replaced);
      if (!sameSnapshot(this.inspector.look(path), before)) throw changedMeanwhile(path);
      if (before.kind === "directory") rmdirSync(absolute);
      renameSync(temporary, absolute);
      // Renaming one name of a file over another does nothing, and leaves both.
      if (hardlinkOf(content)) rmSync(temporary, { force: true });
    } catch (error) {
      if (lstat(temporary)) unlinkSync(temporary);
      throw error;
    }
    const written = mtime === undefined ? undefined : lstat(path);
    if (written && Math.round(written.mtimeMs) === mtime && !hasCoarseClock(written)) {
      this.inspector.vouch(path, written, content.hash);
    }
  }

  /** Returns the mtime of a file that it wrote. */
  #stage(temporary: string, content: Content, replaced: Stats | undefined): number | undefined {
    if (content.kind === "symlink") {
      createSymlink(temporary, content.to, replaced);
      return undefined;
    }
    // Where the other name has moved on, as it may have by the time of an undo, a copy is right.
    if (content.hardlinkTo && sameContent(this.inspector.look(content.hardlinkTo), content)) {
      createHardlink(temporary, expand(content.hardlinkTo));
      return undefined;
    }
    return createFile(temporary, this.bytesOf(content), {
      mode: content.mode,
      owner: replaced?.isFile() ? replaced : content.owner,
      durable: replaced !== undefined,
    });
  }

  #relocate({ path, to }: Relocation): boolean {
    if (lstat(to)) throw new DotError("exists", `${to} already exists`, "choose another place");
    try {
      moveDirectory(expand(path), expand(to), this.#temporaryFor(to));
    } finally {
      this.sweep({ path, to });
    }
    return true;
  }

  #temporaryFor(path: Path): string {
    return `${dirname(expand(path))}/.dot-${this.operation}.tmp`;
  }
}

function isChmod({ before, after }: Replacement): boolean {
  if (before.kind === "directory") return after.kind === "directory";
  return sameContent(before, after) && hardlinkOf(before) === hardlinkOf(after);
}

function hardlinkOf(snapshot: Snapshot): Path | undefined {
  return snapshot.kind === "file" ? snapshot.hardlinkTo : undefined;
}

function areHardlinked(a: Path, b: Path): boolean {
  const [first, second] = [lstat(a), lstat(b)];
  return first !== undefined && second !== undefined && isSameFile(first, second);
}

/** A directory that has gained other files since is simply kept. */
function removeIfEmpty(directory: string): boolean {
  try {
    rmdirSync(directory);
    return true;
  } catch (error) {
    if (errorCode(error) === "ENOTEMPTY" || errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

export function changedMeanwhile(path: Path): DotError {
  return new DotError(
    "changed",
    `${path}: changed while dot was at work, and was left as it is`,
    "run the command again",
  );
}
