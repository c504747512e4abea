import { isPruning } from "../../disk/evidence.js";
import { Executor } from "../../disk/executor.js";
import { lstat } from "../../disk/read.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { journalChange, type Operation, openOperation, tagOf } from "../../ledger/journal.js";
import { isSealed } from "../../ledger/purge.js";
import { DotError, type Problem, problemOf } from "../../model/errors.js";
import {
  type Change,
  type Effect,
  type LedgerRecord,
  mapSnapshots,
  type Plan,
  type Result,
  type Skip,
  skipFor,
  snapshotsOf,
} from "../../model/plan.js";
import { ABSENT } from "../../model/snapshot.js";
import { Keeper } from "../session/contents.js";
import { type SecretSearch, secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";
import { keepIdentity } from "../survey/sightings.js";
import { type DirectoryMode, withGroundwork } from "./groundwork.js";
import { withReadOnlyOpened } from "./read-only.js";
import { settle } from "./settle.js";

/**
 * Carries out a plan: journal it with every byte that it replaces, in one durable transaction;
 * perform it; record the result. A dry run stops after the plan.
 */
export async function operate(
  session: Session,
  draft: Plan,
  directoryMode?: DirectoryMode,
): Promise<Result> {
  const plan = withGroundwork(session, draft, directoryMode);
  if (session.dryRun || plan.changes.length === 0)
    return resultOf(null, plan.changes, plan.skipped);
  return session.exclusive(() => new Run(session, withReadOnlyOpened(session, plan)).carryOut());
}

class Run {
  readonly #keeper: Keeper;
  readonly #skipped: Skip[];
  /** Positions of the changes that did not happen. */
  readonly #failed = new Set<number>();

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
  ) {
    this.#keeper = new Keeper(session.db, session.inspector);
    this.#skipped = [...plan.skipped];
  }

  async carryOut(): Promise<Result> {
    const { session, plan } = this;
    const ready = await this.#ready();
    const search = await secretSearch(session.db);
    const { operation, changes } = session.write(() => this.#journal(ready, search));
    const effects = changes.flatMap((change) => change.effects);
    const executor = new Executor(
      tagOf(operation),
      effects,
      session.inspector,
      (file) => this.#keeper.bytesOf(file),
      (message) => session.reporter.warn(message),
    );
    const problem = this.#perform(executor, changes);
    if (!problem) this.#tidyMoves(executor, effects);
    const stands = await settle(session, executor, operation, changes, this.#failed);
    if (problem && plan.atomic) throw DotError.from(problem);
    const done = changes.filter((_, position) => !this.#failed.has(position));
    const secrets = done.flatMap(({ path, records }) => (records.some(makesSecret) ? path : []));
    if (secrets.length > 0)
      await (await import("../survey/seal-past.js")).sealPast(session, secrets);
    return resultOf(stands ? operation.id : null, done, this.#skipped);
  }

  async #ready(): Promise<Change[]> {
    const { db } = this.session;
    const ready: Change[] = [];
    for (const change of this.plan.changes) {
      try {
        for (const it of snapshotsOf(change)) {
          if (change.secret || isSealed(db, it)) await this.#keeper.ready(it);
        }
        // An undo trusts the ledger to hold what it replaces, and that must be so.
        for (const effect of change.effects) {
          const replaced = "before" in effect ? effect.before : ABSENT;
          if (replaced.kind === "file" && typeof replaced.data === "number") {
            this.#keeper.bytesOf(replaced);
          }
        }
        ready.push(change);
      } catch (error) {
        this.#drop(change, error);
      }
    }
    if (ready.some(({ secret }) => secret)) await keepIdentity(this.session);
    return ready;
  }

  #journal(
    ready: readonly Change[],
    { holdsSecret }: SecretSearch,
  ): { operation: Operation; changes: Change[] } {
    const { db, command, typed, reporter } = this.session;
    const { atomic = false, undoes = null } = this.plan;
    const operation = openOperation(db, { command, typed, atomic, undoes });
    const changes: Change[] = [];
    for (const change of ready) {
      try {
        const kept = mapSnapshots(change, (snapshot) =>
          this.#keeper.keep(snapshot, (bytes) => holdsSecret(change.path, bytes)),
        );
        journalChange(db, operation.id, changes.length, kept);
        changes.push(kept);
      } catch (error) {
        this.#drop(change, error);
      }
      reporter.progress("journalling", changes.length, ready.length);
    }
    return { operation, changes };
  }

  /** A directory that moved to another file system may have left its original behind. */
  #tidyMoves(executor: Executor, effects: readonly Effect[]): void {
    for (const effect of effects.filter((it) => "to" in it)) {
      try {
        executor.sweep(effect);
      } catch (error) {
        const { message } = problemOf(error);
        this.session.reporter.warn(`${message}; delete ${effect.path}.moving-*, a second copy`);
      }
    }
  }

  /** A change whose bytes cannot be kept is not made. */
  #drop(change: Change, error: unknown): void {
    if (this.plan.atomic || ledgerProblem(error)) throw error;
    this.#skipped.push(skipFor(change.path, problemOf(error, change.path)));
  }

  /** Returns what stopped an atomic plan. */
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
        // A directory that could not go is still dot's, for a later `clean` to find.
        if (!atomic && isKeptDirectory(change)) this.#failed.add(position);
      } catch (error) {
        const problem = problemOf(error, subject);
        takeBack(executor, done, problem);
        for (const failed of atomic ? changes.keys() : [position]) this.#failed.add(failed);
        if (atomic) return problem;
        this.#skipped.push(skipFor(change.path, problem));
      }
      this.session.reporter.progress("writing", position + 1, changes.length);
    }
    return undefined;
  }
}

/** If this fails too, the operation stays open, as after a crash. */
function takeBack(executor: Executor, done: readonly Effect[], cause: Problem): void {
  try {
    executor.rollBack(done);
  } catch {
    const message = `${cause.message}; what was half done could not be taken back yet`;
    throw new DotError(cause.code, message, `${cause.hint}: the next command settles it`);
  }
}

function isKeptDirectory({ path, effects }: Change): boolean {
  const last = effects.findLast((effect) => effect.path === path);
  return last !== undefined && isPruning(last) && lstat(path) !== undefined;
}

function makesSecret(record: LedgerRecord): boolean {
  return record.table === "entries" && record.after?.secret === true;
}

function resultOf(
  operation: number | null,
  done: readonly Change[],
  skipped: readonly Skip[],
): Result {
  const changes = done.flatMap(({ path, action }) => (action === null ? [] : [{ path, action }]));
  return { operation, changes, skipped };
}
