import { tryLockCheckouts } from "../ledger/lock.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { makeOwnDirectory, removeFile, removeTree } from "../system/files.js";
import { PROCESS_ID } from "../system/os.js";
import { backUpRaw, makePrivateDirectoryRaw, removeRaw, restoreRaw } from "../system/raw-files.js";
import { lstat } from "../system/read.js";
import { removeIfEmpty } from "../system/write.js";
import type { Checkout } from "./checkout.js";
import { dotFile } from "./locate.js";
import { type Marks, setMarks } from "./marks.js";
import { readNote, writeNote } from "./notes.js";
import {
  diffIndex,
  diffTrees,
  emptyTree,
  GITLINK,
  type Item,
  type Items,
  objectId,
  resolveCommit,
  ScratchIndex,
  setIndexItems,
} from "./objects.js";
import { absoluteName, lookAtName, parentsOf, readName } from "./working-tree.js";

/** What a git step may do to a checkout, written down before it starts. */
export interface GitStep {
  readonly kind: "checkout" | "commit";
  readonly pid: number;
  /** The commit that the files came from; null in a checkout that has no files yet. */
  readonly from: string | null;
  /** The names whose index entries the step changes. */
  readonly indexed: readonly string[];
  /** The marks that those entries are to keep. */
  readonly marks?: Marks;
  /** Each file with what git may write there. Its copy in the journal is named by its position. */
  readonly files: readonly (readonly [name: string, written: Item | null])[];
}

const LOCK_TIMEOUT_MS = 10_000;

export function stepFile(top: Path): Path {
  return dotFile(top, "step/step.json");
}

/**
 * Runs `work` while no other dot changes a checkout, after rolling back any step of a killed one.
 */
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

/** Rolls back a step whose process died. The caller holds the lock. */
export function recoverStep(checkout: Checkout): void {
  const step = readNote<GitStep>(stepFile(checkout.top));
  if (!step) return;
  // A file that has been committed since, by the step or by hand, is not rolled back.
  const head = resolveCommit(checkout.git, "HEAD");
  const moved = step.from && head ? diffTrees(checkout.git, step.from, head) : new Map();
  const journal = new Journal(checkout, step);
  journal.rollBack((name) => !moved.has(name));
  ScratchIndex.removeLeftBy(checkout.top, step.pid);
  journal.close();
}

/**
 * Copies of the files that a git step may overwrite. Putting them back needs no filter and no
 * space.
 */
export class Journal {
  readonly #top: Path;

  /** `written` says what git may write at each name. */
  static begin(checkout: Checkout, step: Omit<GitStep, "files" | "pid">, written: Items): Journal {
    const files = [...written]
      .filter(([, item]) => item?.mode !== GITLINK)
      .map(([name, item]) => [name, item ?? null] as const);
    const journal = new Journal(checkout, { ...step, files, pid: PROCESS_ID });
    journal.close();
    try {
      makeOwnDirectory(dotFile(checkout.top, "step"));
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
    private readonly step: GitStep,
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
      if (lstat(this.#backupPath(position)) && !lookAtName(this.#top, name))
        this.#restore(name, position);
    }
    this.#resetIndex(this.step.indexed.filter(includes));
  }

  close(): void {
    removeFile(stepFile(this.#top));
    removeTree(dotFile(this.#top, "step"));
  }

  #backupPath(position: number): Path {
    return dotFile(this.#top, `step/${position}`);
  }

  #copy(name: string, position: number): void {
    const stats = lookAtName(this.#top, name);
    if (!stats?.isFile() && !stats?.isSymbolicLink()) return;
    backUpRaw(absoluteName(this.#top, name), stats, this.#backupPath(position));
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
      return this.checkout.filters
        .readContent(name, written)
        .subarray(0, bytes.length)
        .equals(bytes);
    } catch {
      // git writes nothing where the filter fails.
      return false;
    }
  }

  #remove(name: string): void {
    removeRaw(absoluteName(this.#top, name));
    for (const parent of parentsOf(name).reverse()) {
      if (!removeIfEmpty(absoluteName(this.#top, parent))) return;
    }
  }

  #restore(name: string, position: number): void {
    for (const parent of parentsOf(name).filter((it) => !lookAtName(this.#top, it))) {
      makePrivateDirectoryRaw(absoluteName(this.#top, parent));
    }
    restoreRaw(this.#backupPath(position), absoluteName(this.#top, name));
  }

  #resetIndex(names: readonly string[]): void {
    const { git } = this.checkout;
    const like = this.step.from ?? this.step.files.find(([, item]) => item)?.[1]?.object;
    if (names.length === 0 || !like) return;
    const head = this.step.from ? resolveCommit(git, "HEAD") : undefined;
    const staged = diffIndex(git, head ?? emptyTree(like));
    const due = names.filter((name) => staged.has(name));
    setIndexItems(git, new Map(due.map((name) => [name, staged.get(name)?.before])), like);
    if (this.step.marks) setMarks(git, this.step.marks);
  }
}
