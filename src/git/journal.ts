import {
  constants,
  copyFileSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { expand } from "../disk/home.js";
import { inheritOwner, makeOwnDirectory } from "../disk/owner.js";
import { lstat } from "../disk/read.js";
import { removeIfEmpty } from "../disk/write.js";
import { tryLockCheckouts } from "../ledger/lock.js";
import { DotError, errorCode } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import type { Checkout } from "./checkout.js";
import { dotFile } from "./locate.js";
import { readNote, removeNote, writeNote } from "./notes.js";
import {
  commitOf,
  diffIndex,
  diffTrees,
  emptyTree,
  GITLINK,
  type Item,
  type Items,
  objectId,
  ScratchIndex,
  setIndexItems,
} from "./objects.js";
import { privately } from "./veil.js";
import { absoluteName, lookAtName, parentsOf, readName } from "./working-tree.js";

/** What a git step may do to a checkout, written down before it starts. */
export interface Step {
  readonly kind: "checkout" | "commit";
  readonly pid: number;
  /** The commit that the files came from; null in a checkout that has no files yet. */
  readonly from: string | null;
  /** The names whose index entries the step changes. */
  readonly indexed: readonly string[];
  /** Each file with what git may write there. Its copy in the journal is named by its position. */
  readonly files: readonly (readonly [name: string, written: Item | null])[];
}

const LOCK_TIMEOUT_MS = 10_000;

export function stepFile(top: Path): Path {
  return dotFile(top, "step/step.json");
}

/** Runs `work` while no other dot changes a checkout, after taking back what a killed one left. */
export async function withCheckoutLock<T>(checkout: Checkout, work: () => Promise<T>): Promise<T> {
  const release = tryLockCheckouts(LOCK_TIMEOUT_MS);
  if (!release) throw checkoutBusy(checkout.top);
  try {
    recoverStep(checkout);
    return await work();
  } finally {
    release();
  }
}

export function checkoutBusy(top: Path): DotError {
  const message = `another dot is changing the files of ${top}`;
  return new DotError("busy", message, "let it finish, then run the command again");
}

/** Takes back a step whose process died. The caller holds the lock. */
export function recoverStep(checkout: Checkout): void {
  const step = readNote<Step>(stepFile(checkout.top));
  if (!step) return;
  // What has been committed since, by the step itself or by hand, is no longer the step's.
  const head = commitOf(checkout.git, "HEAD");
  const moved = step.from && head ? diffTrees(checkout.git, step.from, head) : new Map();
  const journal = new Journal(checkout, step);
  journal.rollBack((name) => !moved.has(name));
  ScratchIndex.removeAllOf(checkout.top, step.pid);
  journal.close();
}

/**
 * Copies of the files that a git step may overwrite. Putting them back needs no filter and no
 * space.
 */
export class Journal {
  readonly #top: Path;

  /** `written` says what git may write at each name. */
  static begin(checkout: Checkout, step: Omit<Step, "files" | "pid">, written: Items): Journal {
    const files = [...written]
      .filter(([, item]) => item?.mode !== GITLINK)
      .map(([name, item]) => [name, item ?? null] as const);
    const journal = new Journal(checkout, { ...step, files, pid: process.pid });
    journal.close();
    try {
      makeOwnDirectory(expand(dotFile(checkout.top, "step")));
      for (const [position, [name]] of files.entries()) journal.#copy(name, position);
      writeNote(stepFile(checkout.top), journal.step);
      return journal;
    } catch (error) {
      journal.close();
      throw error;
    }
  }

  constructor(
    private readonly checkout: Checkout,
    private readonly step: Step,
  ) {
    this.#top = checkout.top;
  }

  /** Puts back what git changed. A file that someone has edited since stays. */
  rollBack(includes: (name: string) => boolean = () => true): void {
    const files = [...this.step.files.entries()].filter(([, [name]]) => includes(name));
    for (const [position, [name, written]] of files) {
      if (this.#isGitsWork(name, position, written)) this.#remove(name);
    }
    for (const [position, [name]] of files) {
      if (lstat(this.#copyOf(position)) && !lookAtName(this.#top, name))
        this.#restore(name, position);
    }
    this.#resetIndex(this.step.indexed.filter(includes));
  }

  close(): void {
    removeNote(stepFile(this.#top));
    rmSync(expand(dotFile(this.#top, "step")), { recursive: true, force: true });
  }

  #copyOf(position: number): Path {
    return dotFile(this.#top, `step/${position}`);
  }

  #copy(name: string, position: number): void {
    const stats = lookAtName(this.#top, name);
    if (!stats?.isFile() && !stats?.isSymbolicLink()) return;
    const [file, copy] = [absoluteName(this.#top, name), expand(this.#copyOf(position))];
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(file, "buffer"), copy);
    else {
      copyFileSync(file, copy, constants.COPYFILE_FICLONE);
      utimesSync(copy, stats.atime, stats.mtime);
    }
    inheritOwner(copy);
  }

  /** Whether a file is what git was to write there, whole or cut short, and not what it was before. */
  #isGitsWork(name: string, position: number, written: Item | null): boolean {
    const bytes = readName(this.#top, name);
    if (!bytes || !written) return false;
    const [directory, copy] = [dotFile(this.#top, "step"), String(position)];
    const isSameMode = lookAtName(directory, copy)?.mode === lookAtName(this.#top, name)?.mode;
    if (isSameMode && readName(directory, copy)?.equals(bytes)) return false;
    if (bytes.length === 0 || objectId(bytes, written.object) === written.object) return true;
    try {
      return this.checkout.filters.contentOf(name, written).subarray(0, bytes.length).equals(bytes);
    } catch {
      // git writes nothing where the filter fails.
      return false;
    }
  }

  #remove(name: string): void {
    rmSync(absoluteName(this.#top, name));
    for (const parent of parentsOf(name).reverse()) {
      if (!removeIfEmpty(absoluteName(this.#top, parent))) return;
    }
  }

  #restore(name: string, position: number): void {
    for (const parent of parentsOf(name).filter((it) => !lookAtName(this.#top, it))) {
      privately(() => mkdirSync(absoluteName(this.#top, parent)));
      inheritOwner(expand(joinPath(this.#top, parent)));
    }
    const [copy, file] = [expand(this.#copyOf(position)), absoluteName(this.#top, name)];
    try {
      renameSync(copy, file);
    } catch (error) {
      if (errorCode(error) !== "EXDEV") throw error;
      if (lstat(copy)?.isSymbolicLink()) symlinkSync(readlinkSync(copy, "buffer"), file);
      else copyFileSync(copy, file);
    }
  }

  #resetIndex(names: readonly string[]): void {
    const { git } = this.checkout;
    const like = this.step.from ?? this.step.files.find(([, item]) => item)?.[1]?.object;
    if (names.length === 0 || !like) return;
    const head = this.step.from ? commitOf(git, "HEAD") : undefined;
    const staged = diffIndex(git, head ?? emptyTree(like));
    const due = names.filter((name) => staged.has(name));
    setIndexItems(git, new Map(due.map((name) => [name, staged.get(name)?.before])), like);
  }
}
