import { readDirectories } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { type Path, parentOf } from "../../model/paths.js";
import {
  type Change,
  type Effect,
  invertEffect,
  type Plan,
  replacement,
} from "../../model/plan.js";
import { modeOf } from "../../model/snapshot.js";
import { lstat } from "../../system/read.js";

const OWNER_WRITE = 0o200;

/**
 * Makes a directory that a manifest has made read-only writable around each change in it. Both
 * chmods are effects, so no crash leaves it writable. A directory that the user made read-only is
 * left alone.
 */
export function withReadOnlyOpened(ledger: Ledger, plan: Plan): Plan {
  const closed = new Map<Path, number>();
  const note = (path: Path, mode: number | null): void => {
    if (mode !== null && (mode & OWNER_WRITE) === 0) closed.set(path, mode);
    else closed.delete(path);
  };
  for (const [path, { mode }] of readDirectories(ledger)) note(path, mode);
  for (const [path, mode] of closed) if (!isDirectoryWith(path, mode)) closed.delete(path);

  const opened = (change: Change): Change => {
    const openings = closed.size === 0 ? [] : openingsFor(change.effects, closed);
    for (const effect of change.effects) {
      const isDirectory = effect.type === "replace" && effect.after.kind === "directory";
      note(effect.path, isDirectory ? modeOf(effect.after) : null);
    }
    if (openings.length === 0) return change;
    return { ...change, effects: [...openings, ...change.effects, ...openings.map(invertEffect)] };
  };
  return { ...plan, changes: plan.changes.map(opened) };
}

/**
 * The chmods that these effects need. A change that sets the directory's mode itself, as an undo
 * does, needs none.
 */
function openingsFor(effects: readonly Effect[], closed: ReadonlyMap<Path, number>): Effect[] {
  const parents = new Set(effects.map(({ path }) => parentOf(path) ?? path));
  for (const { path } of effects) parents.delete(path);
  return [...parents].flatMap((path): Effect[] => {
    const mode = closed.get(path);
    if (mode === undefined) return [];
    const before = { kind: "directory", mode } as const;
    return [replacement(path, before, { ...before, mode: mode | OWNER_WRITE })];
  });
}

function isDirectoryWith(path: Path, mode: number): boolean {
  try {
    const stats = lstat(path);
    return stats?.isDirectory() === true && (stats.mode & 0o7777) === mode;
  } catch {
    return false;
  }
}
