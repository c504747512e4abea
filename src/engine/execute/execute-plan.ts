import { ledgerProblem } from "../../ledger/errors.js";
import {
  journalChange,
  type Operation,
  openOperation,
  temporaryTag,
} from "../../ledger/journal.js";
import { isAgeBlob } from "../../ledger/purge.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import {
  type Change,
  type Effect,
  indexRecordsIn,
  type LedgerRecord,
  mapSnapshots,
  type Plan,
  type Result,
  type Skip,
  skipFor,
  snapshotsIn,
} from "../../model/plan.js";
import { ABSENT, partOf } from "../../model/snapshot.js";
import { maskValues } from "../../secrets/known-values.js";
import { Executor } from "../../system/executor/executor.js";
import { isDirectoryRemoval } from "../../system/executor/progress.js";
import { freeMemoryAfter, freeMemoryBetweenSteps } from "../../system/memory.js";
import { lstat } from "../../system/read.js";
import { BlobStore } from "../blob-store.js";
import type { Context } from "../context.js";
import { type DirectoryMode, withParentDirectories } from "../plan/parent-directories.js";
import { withReadOnlyOpened } from "../plan/read-only-directories.js";
import { saveNewIdentity } from "../secrets/save-identity.js";
import { type SecretSearch, secretSearch } from "../secrets/search.js";
import { commitOperation } from "./commit.js";

/** Carries out a plan: its `before` actions, its changes, its `after` actions. A dry run only lists them. */
export async function executePlan(
  context: Context,
  plan: Plan,
  directoryMode?: DirectoryMode,
): Promise<Result> {
  const write = (remaining: Plan): Promise<Result> =>
    writeChanges(context, remaining, directoryMode);
  if (!plan.actions) return write(plan);
  return (await import("./run-actions.js")).withActions(context, plan, plan.actions, write);
}

/** Journals the changes with every byte that they replace, performs them, and records the result. */
async function writeChanges(
  context: Context,
  draft: Plan,
  directoryMode: DirectoryMode | undefined,
): Promise<Result> {
  const hasParts = draft.changes.some(({ effects }) =>
    effects.some((it) => it.type === "replace" && partOf(it.before)),
  );
  const whole = hasParts
    ? await (await import("../plan/whole-files.js")).withWholeFiles(context, draft)
    : draft;
  const plan = withParentDirectories(context, whole, directoryMode);
  freeMemoryBetweenSteps();
  if (context.dryRun || plan.changes.length === 0)
    return toResult(null, plan.changes, plan.skipped);
  const staging = indexRecordsIn(plan.changes);
  if (staging.length > 0) (await import("../bare/index-records.js")).checkIndexes(context, staging);
  return context.exclusive(() =>
    new Execution(context, withReadOnlyOpened(context.ledger, plan)).execute(),
  );
}

class Execution {
  readonly #blobStore: BlobStore;
  readonly #skipped: Skip[];
  /** Positions of the changes that did not happen. */
  readonly #failed = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
  ) {
    this.#blobStore = new BlobStore(context.ledger, context.inspector);
    this.#skipped = [...plan.skipped];
  }

  async execute(): Promise<Result> {
    const { context, plan } = this;
    const ready = await this.#prepareSecrets();
    const search = await secretSearch(context.ledger);
    const { operation, changes } = context.write(() => this.#journal(ready, search));
    this.#blobStore.finishStoring();
    freeMemoryBetweenSteps();
    const effects = changes.flatMap((change) => change.effects);
    const executor = new Executor(
      temporaryTag(operation),
      effects,
      context.inspector,
      (file) => this.#blobStore.loadBytes(file),
      (message) => context.reporter.warn(message),
    );
    const problem = this.#perform(executor, changes);
    if (!problem) this.#tidyMoves(executor, effects);
    const stands = await commitOperation(context, executor, operation, changes, this.#failed);
    if (problem && plan.atomic) throw DotError.from(problem);
    const done = changes.filter((_, position) => !this.#failed.has(position));
    const secrets = done.flatMap(({ path, records }) => (records.some(makesSecret) ? path : []));
    if (secrets.length > 0)
      await (await import("../secrets/encrypt-history.js")).encryptHistory(context, secrets);
    return toResult(stands ? operation.id : null, done, this.#skipped);
  }

  async #prepareSecrets(): Promise<Change[]> {
    const { ledger } = this.context;
    const ready: Change[] = [];
    for (const change of this.plan.changes) {
      freeMemoryAfter(1);
      try {
        for (const it of snapshotsIn(change)) {
          if (change.secret || isAgeBlob(ledger, it)) await this.#blobStore.prepareSecret(it);
        }
        // An undo assumes that the ledger holds the content that it replaces, so check that it
        // does.
        for (const effect of change.effects) {
          const replaced = effect.type === "replace" ? effect.before : ABSENT;
          if (replaced.kind === "file" && typeof replaced.data === "number") {
            this.#blobStore.loadBytes(replaced);
          }
        }
        ready.push(change);
      } catch (error) {
        this.#skip(change, error);
      }
    }
    if (ready.some(({ secret }) => secret)) await saveNewIdentity(this.context.reporter);
    return ready;
  }

  #journal(
    ready: readonly Change[],
    { holdsSecret }: SecretSearch,
  ): { operation: Operation; changes: Change[] } {
    const { ledger, command, commandLine, reporter } = this.context;
    const typed = maskValues(commandLine);
    const { atomic = false, undoes = null } = this.plan;
    const operation = openOperation(ledger, { command, typed, atomic, undoes });
    const changes: Change[] = [];
    for (const change of ready) {
      try {
        const kept = mapSnapshots(change, (snapshot) =>
          this.#blobStore.put(snapshot, (bytes) => holdsSecret(change.path, bytes)),
        );
        journalChange(ledger, operation.id, changes.length, kept);
        changes.push(kept);
      } catch (error) {
        this.#skip(change, error);
      }
      reporter.progress("journalling", changes.length, ready.length);
    }
    return { operation, changes };
  }

  /** A directory that moved to another file system may have left its original behind. */
  #tidyMoves(executor: Executor, effects: readonly Effect[]): void {
    for (const effect of effects.filter((it) => it.type === "move")) {
      try {
        executor.removeTemporary(effect);
      } catch (error) {
        const { message } = toProblem(error);
        this.context.reporter.warn(`${message}; delete ${effect.path}.moving-*, a second copy`);
      }
    }
  }

  /** Skips a change whose bytes could not be backed up. */
  #skip(change: Change, error: unknown): void {
    if (this.plan.atomic || ledgerProblem(error)) throw error;
    this.#skipped.push(skipFor(change.path, toProblem(error, change.path)));
  }

  /** Performs the changes. Returns the problem that stopped an atomic plan, if any. */
  #perform(executor: Executor, changes: readonly Change[]): Problem | undefined {
    const { atomic } = this.plan;
    let done: Effect[] = [];
    for (const [position, change] of changes.entries()) {
      if (!atomic) done = [];
      let subject = change.path;
      try {
        for (const effect of change.effects) {
          subject = effect.path;
          if (executor.perform(effect)) done.push(effect);
        }
        // A directory that could not be removed keeps its record, so that a later `clean` finds it.
        if (!atomic && isKeptDirectory(change)) this.#failed.add(position);
      } catch (error) {
        const problem = toProblem(error, subject);
        rollBack(executor, done, problem);
        for (const failed of atomic ? changes.keys() : [position]) this.#failed.add(failed);
        if (atomic) return problem;
        this.#skipped.push(skipFor(change.path, problem));
      }
      this.context.reporter.progress("writing", position + 1, changes.length);
    }
    return undefined;
  }
}

/** If this fails too, the operation stays open, as after a crash. */
function rollBack(executor: Executor, done: readonly Effect[], cause: Problem): void {
  try {
    executor.rollBack(done);
  } catch (error) {
    const message = `${cause.message}; what was half done could not be taken back yet`;
    throw new DotError(cause.code, message, `${cause.hint}: the next command settles it`, {
      cause: error,
    });
  }
}

function isKeptDirectory({ path, effects }: Change): boolean {
  const last = effects.findLast((effect) => effect.path === path);
  return last !== undefined && isDirectoryRemoval(last) && lstat(path) !== undefined;
}

function makesSecret(record: LedgerRecord): boolean {
  return record.table === "entries" && record.after?.secret === true;
}

function toResult(
  operation: number | null,
  done: readonly Change[],
  skipped: readonly Skip[],
): Result {
  const changes = done.flatMap(({ path, action }) => (action === null ? [] : [{ path, action }]));
  return { operation, changes, skipped };
}
