import { chmodSync, mkdirSync, renameSync, rmSync, type Stats, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "../../model/errors.js";
import { type AbsolutePath, joinPath, type Path } from "../../model/paths.js";
import type { Effect } from "../../model/plan.js";
import { directoryOf, expand } from "../home.js";
import { inheritOwner } from "../owner.js";
import { lstat, stat } from "../read.js";
import { copyAttributes, dropInheritedAcl, withUncopiedAcl } from "./attribute-programs.js";

/** How many files one run of `cp` serves. */
const BATCH_SIZE = 1000;

export type PrepareOutcome =
  | "placed"
  /** The attributes of this file cannot be copied. */
  | "refused"
  /** This system cannot copy the attributes of any file, nor tell whether it has some. */
  | "unsupported";

interface PreparedFile {
  /** Undefined if it could not be made. */
  readonly file: string | undefined;
  readonly predecessor: Stats;
  readonly directoryKey: string | undefined;
}

/**
 * A prepared file is an empty new file that has the ACL and extended attributes of an old one. They
 * are made for many effects at once, in a private directory beside the first effect's path.
 */
export class PreparedFiles {
  readonly #positions: ReadonlyMap<Effect, number>;
  readonly #waiting = new Map<Effect, PreparedFile>();
  readonly #directories = new Set<string>();
  #batches = 0;
  #isUnsupported = false;

  constructor(
    private readonly tag: string | number,
    private readonly effects: readonly Effect[],
    private readonly predecessors: ReadonlyMap<Effect, Path>,
  ) {
    const wanted = predecessors.size > 0 ? effects : [];
    this.#positions = new Map(wanted.map((effect, position) => [effect, position]));
  }

  /** Moves the prepared file for an effect to `temporary`. Only its owner can open it. */
  place(effect: Effect, predecessor: Stats, temporary: string): PrepareOutcome {
    const waiting = this.#waiting.get(effect);
    const isValid =
      waiting?.predecessor.ino === predecessor.ino &&
      waiting.directoryKey === readDirectoryKey(effect);
    if (!isValid) this.#make(effect, () => true);
    try {
      return this.#handOver(effect, temporary);
    } catch (error) {
      // One file system can be mounted in two places, and no rename leads from one to the other.
      if (errorCode(error) !== "EXDEV") throw error;
      this.#make(effect, ({ path }) => dirname(path) === dirname(effect.path));
      return this.#handOver(effect, temporary);
    }
  }

  /** Removes the prepared files that were not used, with their directories. */
  discard(): void {
    this.#waiting.clear();
    for (const directory of this.#directories) {
      rmSync(directory, { recursive: true, force: true });
      this.#directories.delete(directory);
    }
  }

  #handOver(effect: Effect, temporary: string): PrepareOutcome {
    const preparedFile = this.#waiting.get(effect);
    this.#waiting.delete(effect);
    if (preparedFile?.file) {
      chmodSync(preparedFile.file, 0o600);
      renameSync(preparedFile.file, temporary);
    }
    if (this.#waiting.size === 0) this.discard();
    if (preparedFile?.file) return "placed";
    return !preparedFile && this.#isUnsupported ? "unsupported" : "refused";
  }

  #make(first: Effect, mayJoin: (effect: Effect) => boolean): void {
    if (this.#isUnsupported) return;
    const directory = this.#newDirectory(first);
    const batch = [...this.#batchFrom(first, mayJoin)].map(([effect, preparedFile], index) => {
      const original = expand(this.predecessors.get(effect) ?? effect.path);
      return { effect, preparedFile, original, name: `${index}.tmp` };
    });
    for (const { effect, preparedFile } of batch) this.#waiting.set(effect, preparedFile);
    if (!dropInheritedAcl(directory)) return;

    // Numbered links stand for the old files, as these may have the same name.
    mkdirSync(`${directory}/from`, 0o700);
    inheritOwner(`${directory}/from`);
    for (const { original, name } of batch) symlinkSync(original, `${directory}/from/${name}`);
    const names = batch.map(({ name }) => name);
    const failed = copyAttributes(directory, names);
    if (!failed) {
      this.#isUnsupported = true;
      this.#waiting.clear();
      return;
    }
    const refused = new Set([...failed, ...withUncopiedAcl(batch.map((it) => it.original))]);
    for (const { effect, preparedFile, original, name } of batch) {
      if (refused.has(name) || refused.has(original)) continue;
      this.#waiting.set(effect, { ...preparedFile, file: `${directory}/${name}` });
    }
  }

  /**
   * Under sudo the directory belongs to the user, whose next command has to remove it after a
   * crash.
   */
  #newDirectory({ path }: Effect): string {
    const outer = preparedDirectory(path, this.tag);
    const inner = `${outer}/${this.#batches++}`;
    for (const directory of this.#directories.has(outer) ? [inner] : [outer, inner]) {
      mkdirSync(directory, 0o700);
      this.#directories.add(outer);
      inheritOwner(directory);
    }
    return inner;
  }

  #batchFrom(first: Effect, mayJoin: (effect: Effect) => boolean): Map<Effect, PreparedFile> {
    const directoryKey = readDirectoryKey(first);
    const batch = new Map<Effect, PreparedFile>();
    const start = this.#positions.get(first) ?? this.effects.length;
    for (let at = start; at < start + 2 * BATCH_SIZE && batch.size < BATCH_SIZE; at++) {
      const effect = this.effects[at];
      if (!effect || (at > start && changesDirectories(effect))) break;
      const path = this.predecessors.get(effect);
      if (path === undefined || !mayJoin(effect)) continue;
      try {
        const predecessor = lstat(path);
        if (predecessor?.isFile() && (readDirectoryKey(effect) ?? directoryKey) === directoryKey)
          batch.set(effect, { file: undefined, predecessor, directoryKey });
      } catch {
        // The effect meets the same error when its turn comes.
      }
    }
    return batch;
  }
}

/** The directory that holds a batch of prepared files, if the first of them is for this path. */
export function preparedDirectory(path: Path, tag: string | number): AbsolutePath {
  return joinPath(directoryOf(path), `.dot-${tag}-blanks.tmp`);
}

/** Whether an effect moves, removes or restricts a directory, which might hold prepared files. */
export function changesDirectories(effect: Effect): boolean {
  return effect.type === "move" || effect.before.kind === "directory";
}

/**
 * The file system of an effect's directory, and who may write to that directory. Effects share a
 * batch only if both are the same: a rename must reach the target, and no other user may be able to
 * swap the file before it.
 */
function readDirectoryKey({ path }: Effect): string | undefined {
  const stats = stat(directoryOf(path));
  if (!stats) return undefined;
  const { dev, uid, gid, mode } = stats;
  return `${dev} ${uid} ${mode & 0o020 ? gid : "-"} ${mode & 0o002}`;
}
