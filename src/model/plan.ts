import type { Action, Entry } from "./entry.js";
import type { Problem } from "./errors.js";
import type { Base, DirectoryRecord } from "./finding.js";
import type { Part } from "./part.js";
import type { Path } from "./paths.js";
import type { Repo } from "./repo.js";
import type { Snapshot } from "./snapshot.js";

/** What an operation will do, as plain data: `--dry-run` prints it, the executor carries it out. */
export interface Plan {
  readonly changes: readonly Change[];
  readonly skipped: readonly Skip[];
  /** All or nothing. Otherwise each change stands alone, and one that fails stops no other. */
  readonly atomic?: boolean;
  /** The operation that this one reverses. */
  readonly undoes?: number;
  /** The repos' commands that run around the changes. Without this, none are looked for. */
  readonly actions?: PlannedActions | undefined;
}

export interface PlannedActions {
  readonly before: readonly ActionStep[];
  readonly after: readonly ActionStep[];
}

/** One run of an action, for all the entries that name it. */
export interface ActionStep {
  readonly action: Action;
  readonly entries: readonly Entry[];
  /** It runs in any case; or only if one of its entries, or any file of its repo, was written. */
  readonly when: "always" | "entry-written" | "repo-written";
  /** The repo that deploys the action's script, if any does. */
  readonly scriptRepo: string | undefined;
}

/** All that happens for one path. It happens completely or not at all. */
export interface Change {
  /** What the change is listed under. For a change to a host this is the host's name. */
  readonly path: Path;
  /**
   * A verb for the user, such as `create` or `save`; `null` for a change that is not shown, such as
   * making a parent directory.
   */
  readonly action: string | null;
  readonly effects: readonly Effect[];
  readonly records: readonly LedgerRecord[];
  /** What the path holds before and after, for its history. */
  readonly versions?: { readonly before: Snapshot; readonly after: Snapshot } | undefined;
  /** Content for the ledger that no effect touches, such as a new base. */
  readonly keeps?: readonly Snapshot[] | undefined;
  /** Whether the change's bytes are encrypted in the ledger. */
  readonly secret?: boolean | undefined;
}

/** Effects and records say both what they find and what they leave, so each has an inverse. */
export type Effect = Replacement | Relocation;

export interface Replacement {
  readonly type: "replace";
  readonly path: Path;
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** Both sides are the whole file, and differ only in this part. */
  readonly part?: Part | undefined;
}

/** A whole directory is renamed, or anything gets another spelling of the name that it has. */
export interface Relocation {
  readonly type: "move";
  readonly path: Path;
  readonly to: Path;
}

export type LedgerRecord =
  | Row<"entries", Path, Base>
  | Row<"directories", Path, DirectoryRecord>
  | Row<"repos", string, Repo>
  | Row<"settings", string, string>
  | IndexRecord
  /** A file's history moves to its new name. */
  | { readonly table: "versions"; readonly before: Path; readonly after: Path };

/** What the index of a bare repo has for a target: a `GitVersion`'s item, or `FROM_DISK`. */
export type IndexRecord = Row<"index", Path, string> & { readonly repo: string };

/** Stands for what the target holds once the effects are done. */
export const FROM_DISK = "disk";

export function indexRecordsIn(changes: readonly Change[]): IndexRecord[] {
  return changes.flatMap(({ records }) => records.filter((it) => it.table === "index"));
}

interface Row<Table, Key, Value> {
  readonly table: Table;
  readonly key: Key;
  readonly before: Value | null;
  readonly after: Value | null;
}

/** Work that was left undone, and why. */
export interface Skip {
  readonly path: Path;
  readonly reason: string;
  readonly hint?: string | undefined;
  /** Whether skipping is the right result, as for a socket. The command then still succeeds. */
  readonly expected?: boolean | undefined;
}

/** What a changing command did. `operation` is null after a dry run, or if nothing changed. */
export interface Result {
  readonly operation: number | null;
  /** How many operations it took, if several. `operation` is the last. */
  readonly operations?: number;
  readonly changes: readonly ReportedChange[];
  readonly skipped: readonly Skip[];
}

export interface ReportedChange {
  readonly path: Path;
  readonly action: string;
  /** Set for what `undo` does not take back: an action that ran, or a commit. */
  readonly type?: "run" | "commit";
}

export const NO_CHANGES: Result = { operation: null, changes: [], skipped: [] };

/** What a planner decides for one path. Undefined means that there is nothing to do. */
export type Step = Change | Skip | undefined;

export function isSkip(step: Change | Skip): step is Skip {
  return "reason" in step;
}

export function replacement(
  path: Path,
  before: Snapshot,
  after: Snapshot,
  part?: Part,
): Replacement {
  return part
    ? { type: "replace", path, before, after, part }
    : { type: "replace", path, before, after };
}

export function relocation(path: Path, to: Path): Relocation {
  return { type: "move", path, to };
}

/** Several operations as one result, which names the last of them. */
export function joinResults(results: readonly Result[]): Result {
  return {
    operation: results.findLast(({ operation }) => operation !== null)?.operation ?? null,
    operations: results.reduce(
      (sum, it) => sum + (it.operations ?? Number(it.operation !== null)),
      0,
    ),
    changes: results.flatMap(({ changes }) => changes),
    skipped: results.flatMap(({ skipped }) => skipped),
  };
}

export function skipFor(path: Path, { message, hint }: Problem): Skip {
  const reason = message.startsWith(`${path}: `) ? message.slice(path.length + 2) : message;
  return { path, reason, hint };
}

/** Sorts what a planner decided for each path into a plan. */
export function buildPlan(steps: readonly Step[]): Plan {
  const changes: Change[] = [];
  const skipped: Skip[] = [];
  for (const step of steps) {
    if (step && isSkip(step)) skipped.push(step);
    else if (step) changes.push(step);
  }
  return { changes, skipped };
}

export function baseRecord(path: Path, before: Base | undefined, after: Base | null): LedgerRecord {
  return { table: "entries", key: path, before: before ?? null, after };
}

export function directoryRecord(
  path: Path,
  before: DirectoryRecord | undefined,
  after: DirectoryRecord | null,
): LedgerRecord {
  return { table: "directories", key: path, before: before ?? null, after };
}

/** Whether an effect turns a symlink into a directory, or a directory into a symlink. */
export function swapsLinkAndDirectory(effect: Effect): boolean {
  if (effect.type === "move") return false;
  const kinds = [effect.before.kind, effect.after.kind];
  return kinds.includes("symlink") && kinds.includes("directory");
}

export function invertEffect(effect: Effect): Effect {
  return effect.type === "move" ? relocation(effect.to, effect.path) : swapSides(effect);
}

export function invertChange(change: Change): Change {
  return {
    ...change,
    effects: change.effects.map(invertEffect).reverse(),
    records: change.records.map(swapSides).reverse(),
    versions: change.versions && swapSides(change.versions),
  };
}

function swapSides<T extends { before: unknown; after: unknown }>(transition: T): T {
  return { ...transition, before: transition.after, after: transition.before };
}

/** The same change with each snapshot in it replaced. */
export function mapSnapshots(change: Change, map: (snapshot: Snapshot) => Snapshot): Change {
  const { path, action, effects, records, versions, keeps, secret } = change;
  // The copy is built field by field, because a spread copy takes twice the memory.
  return {
    path,
    action,
    records,
    secret,
    effects: effects.map((effect) =>
      effect.type === "move"
        ? effect
        : replacement(effect.path, map(effect.before), map(effect.after), effect.part),
    ),
    versions: versions && { before: map(versions.before), after: map(versions.after) },
    keeps: keeps?.map(map),
  };
}

export function snapshotsIn({ effects, versions, keeps = [] }: Change): Snapshot[] {
  const transitions = [
    ...effects.filter((it) => it.type === "replace"),
    ...(versions ? [versions] : []),
  ];
  return [...transitions.flatMap(({ before, after }) => [before, after]), ...keeps];
}
