import { chmodSync, mkdirSync, renameSync, rmSync, type Stats, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { Effect } from "../model/plan.js";
import { copyAttributes, dropInheritedAcl, withUncopiedAcl } from "./attribute-programs.js";
import { expand } from "./home.js";
import { inheritOwner } from "./owner.js";
import { lstat, stat } from "./read.js";

/** How many files one run of `cp` serves. */
const BATCH_SIZE = 1000;

export type BlankOutcome =
  | "placed"
  /** The attributes of this file cannot be copied. */
  | "refused"
  /** This system cannot copy the attributes of any file, nor tell whether it has some. */
  | "unsupported";

interface Blank {
  /** Undefined if it could not be made. */
  readonly file: string | undefined;
  readonly predecessor: Stats;
  readonly room: string | undefined;
}

/**
 * A blank is a new file that has the ACL and extended attributes of an old one, and waits for its
 * content. Blanks are made for many effects at once, in a private directory beside the first.
 */
export class Blanks {
  readonly #positions: ReadonlyMap<Effect, number>;
  readonly #waiting = new Map<Effect, Blank>();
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

  /** Puts the blank for an effect at `temporary`, open to its owner alone. */
  place(effect: Effect, predecessor: Stats, temporary: string): BlankOutcome {
    const waiting = this.#waiting.get(effect);
    const isValid = waiting?.predecessor.ino === predecessor.ino && waiting.room === roomOf(effect);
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

  /** Removes the blanks that are left, with their directories. */
  discard(): void {
    this.#waiting.clear();
    for (const directory of this.#directories) {
      rmSync(directory, { recursive: true, force: true });
      this.#directories.delete(directory);
    }
  }

  #handOver(effect: Effect, temporary: string): BlankOutcome {
    const blank = this.#waiting.get(effect);
    this.#waiting.delete(effect);
    if (blank?.file) {
      chmodSync(blank.file, 0o600);
      renameSync(blank.file, temporary);
    }
    if (this.#waiting.size === 0) this.discard();
    if (blank?.file) return "placed";
    return !blank && this.#isUnsupported ? "unsupported" : "refused";
  }

  #make(first: Effect, mayJoin: (effect: Effect) => boolean): void {
    if (this.#isUnsupported) return;
    const directory = this.#newDirectory(first);
    const batch = [...this.#batchFrom(first, mayJoin)].map(([effect, blank], index) => {
      const original = expand(this.predecessors.get(effect) ?? effect.path);
      return { effect, blank, original, name: `${index}.tmp` };
    });
    for (const { effect, blank } of batch) this.#waiting.set(effect, blank);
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
    for (const { effect, blank, original, name } of batch) {
      if (refused.has(name) || refused.has(original)) continue;
      this.#waiting.set(effect, { ...blank, file: `${directory}/${name}` });
    }
  }

  /** Under sudo it is the user's, whose next command has to remove it after a crash. */
  #newDirectory({ path }: Effect): string {
    const outer = blanksBeside(path, this.tag);
    const inner = `${outer}/${this.#batches++}`;
    for (const directory of this.#directories.has(outer) ? [inner] : [outer, inner]) {
      mkdirSync(directory, 0o700);
      this.#directories.add(outer);
      inheritOwner(directory);
    }
    return inner;
  }

  #batchFrom(first: Effect, mayJoin: (effect: Effect) => boolean): Map<Effect, Blank> {
    const room = roomOf(first);
    const batch = new Map<Effect, Blank>();
    const start = this.#positions.get(first) ?? this.effects.length;
    for (let at = start; at < start + 2 * BATCH_SIZE && batch.size < BATCH_SIZE; at++) {
      const effect = this.effects[at];
      if (!effect || (at > start && disturbsBlanks(effect))) break;
      const path = this.predecessors.get(effect);
      if (path === undefined || !mayJoin(effect)) continue;
      try {
        const predecessor = lstat(path);
        if (predecessor?.isFile() && (roomOf(effect) ?? room) === room)
          batch.set(effect, { file: undefined, predecessor, room });
      } catch {
        // The effect meets the same error when its turn comes.
      }
    }
    return batch;
  }
}

/** The directory in which blanks wait, if the first of them is for this path. */
export function blanksBeside(path: Path, tag: string | number): string {
  return `${dirname(expand(path))}/.dot-${tag}-blanks.tmp`;
}

/** Whether an effect moves, removes or closes a directory, in which blanks might be waiting. */
export function disturbsBlanks(effect: Effect): boolean {
  return "to" in effect || effect.before.kind === "directory";
}

/**
 * The file system of an effect's directory, and who may write to that directory. A blank waits only
 * where both are the same: a rename must reach its place, and nobody else may exchange it first.
 */
function roomOf({ path }: Effect): string | undefined {
  const stats = stat(dirname(expand(path)));
  if (!stats) return undefined;
  const { dev, uid, gid, mode } = stats;
  return `${dev} ${uid} ${mode & 0o020 ? gid : "-"} ${mode & 0o002}`;
}
