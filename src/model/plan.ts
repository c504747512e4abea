import type { Problem } from "./errors.js";
import type { Base, DirectoryRecord } from "./finding.js";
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
}

/** All that happens for one path. It happens whole or not at all. */
export interface Change {
  readonly path: Path;
  /** A verb for the user, such as `create` or `save`; `null` for a step on the way. */
  readonly action: string | null;
  readonly effects: readonly Effect[];
  readonly records: readonly LedgerRecord[];
  /** What the path holds before and after, for its history. */
  readonly versions?: { readonly before: Snapshot; readonly after: Snapshot } | undefined;
  /** Content for the ledger that no effect touches, such as a new base. */
  readonly keeps?: readonly Snapshot[] | undefined;
  /** Its bytes enter the ledger encrypted. */
  readonly secret?: boolean | undefined;
}

/** Effects and records say both what they find and what they leave, so each has an inverse. */
export type Effect = Replacement | Relocation;

export interface Replacement {
  readonly path: Path;
  readonly before: Snapshot;
  readonly after: Snapshot;
}

/** A whole directory is renamed, or anything gets another spelling of the name that it has. */
export interface Relocation {
  readonly path: Path;
  readonly to: Path;
}

export type LedgerRecord =
  | Row<"entries", Base>
  | Row<"directories", DirectoryRecord>
  | Row<"repos", Repo>
  | Row<"settings", string>
  /** A file's history moves to its new name. */
  | { readonly table: "versions"; readonly before: Path; readonly after: Path };

interface Row<Table, Value> {
  readonly table: Table;
  readonly key: string;
  readonly before: Value | null;
  readonly after: Value | null;
}

/** Work that was left undone, and why. */
export interface Skip {
  readonly path: Path;
  readonly reason: string;
  readonly hint?: string | undefined;
  /** Passing it over is the right result, as for a socket: the command still succeeds. */
  readonly expected?: boolean | undefined;
}

/** What a changing command did. `operation` is null after a dry run, or if nothing changed. */
export interface Result {
  readonly operation: number | null;
  readonly changes: readonly { readonly path: Path; readonly action: string }[];
  readonly skipped: readonly Skip[];
}

/** Several operations as one result, which names the last of them. */
export function joinResults(results: readonly Result[]): Result {
  return {
    operation: results.findLast(({ operation }) => operation !== null)?.operation ?? null,
    changes: results.flatMap(({ changes }) => changes),
    skipped: results.flatMap(({ skipped }) => skipped),
  };
}

export function skipFor(path: Path, { message, hint }: Problem): Skip {
  const reason = message.startsWith(`${path}: `) ? message.slice(path.length + 2) : message;
  return { path, reason, hint };
}

/** Sorts what a planner decided for each path into a plan. */
export function planOf(steps: readonly (Change | Skip | undefined)[]): Plan {
  const changes: Change[] = [];
  const skipped: Skip[] = [];
  for (const step of steps) {
    if (step && "reason" in step) skipped.push(step);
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
export function isHinge(effect: Effect): boolean {
  if ("to" in effect) return false;
  const kinds = [effect.before.kind, effect.after.kind];
  return kinds.includes("symlink") && kinds.includes("directory");
}

export function invertEffect(effect: Effect): Effect {
  return "to" in effect ? { path: effect.to, to: effect.path } : swapped(effect);
}

export function invertChange(change: Change): Change {
  return {
    ...change,
    effects: change.effects.map(invertEffect).reverse(),
    records: change.records.map(swapped).reverse(),
    versions: change.versions && swapped(change.versions),
  };
}

function swapped<T extends { before: unknown; after: unknown }>(transition: T): T {
  return { ...transition, before: transition.after, after: transition.before };
}

/** The same change with each snapshot in it replaced. */
export function mapSnapshots(change: Change, map: (snapshot: Snapshot) => Snapshot): Change {
  const { path, action, effects, records, versions, keeps, secret } = change;
  // Field by field: a spread copy takes twice the memory.
  return {
    path,
    action,
    records,
    secret,
    effects: effects.map((effect) =>
      "to" in effect
        ? effect
        : { path: effect.path, before: map(effect.before), after: map(effect.after) },
    ),
    versions: versions && { before: map(versions.before), after: map(versions.after) },
    keeps: keeps?.map(map),
  };
}

export function snapshotsOf({ effects, versions, keeps = [] }: Change): Snapshot[] {
  const transitions = [...effects, ...(versions ? [versions] : [])];
  return [...transitions.flatMap((it) => ("to" in it ? [] : [it.before, it.after])), ...keeps];
}
