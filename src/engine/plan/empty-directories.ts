import type { DirectoryRecord } from "../../model/finding.js";
import { PathScope } from "../../model/path-scope.js";
import { ancestorsOf, isWithin, joinPath, type Path } from "../../model/paths.js";
import { type Change, directoryRecord, type Effect, replacement } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { ABSENT } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import { listNames, lstat } from "../../system/read.js";

/**
 * The directories that these changes leave empty and that `mayGo` allows to remove, deepest first.
 */
export function emptiedBy(changes: readonly Change[], mayGo: (directory: Path) => boolean): Path[] {
  const effects = changes.flatMap((change) => change.effects);
  const isRemoval = (effect: Effect): boolean =>
    effect.type === "replace" && effect.after.kind === "absent";
  const gone = new Set(effects.filter(isRemoval).map(({ path }) => path));
  const written = effects.filter((effect) => !isRemoval(effect)).map(({ path }) => path);
  const filled = new PathScope(written);
  const candidates = [...new Set([...gone].flatMap(ancestorsOf))].sort(
    (a, b) => b.length - a.length,
  );
  return candidates.filter((directory) => {
    if (gone.has(directory) || !mayGo(directory) || !lstat(directory)?.isDirectory()) return false;
    if (written.length > 0 && filled.touches(directory)) return false;
    const isEmptied = listNames(directory).every((name) => gone.has(joinPath(directory, name)));
    if (isEmptied) gone.add(directory);
    return isEmptied;
  });
}

export function planRemoval(inspector: Inspector, path: Path): Effect {
  return replacement(path, inspector.snapshot(path), ABSENT);
}

/** The steps that remove the directories of a repo which these changes leave empty. */
export function planEmptySourceDirectories(
  inspector: Inspector,
  repos: readonly Repo[],
  changes: readonly Change[],
): Change[] {
  const isInRepo = (directory: Path): boolean =>
    repos.some(({ path }) => directory !== path && isWithin(directory, path));
  return planDirectoryRemovals(inspector, emptiedBy(changes, isInRepo), new Map());
}

/** The steps that remove empty directories, and what the ledger knows of them. */
export function planDirectoryRemovals(
  inspector: Inspector,
  paths: readonly Path[],
  known: ReadonlyMap<Path, DirectoryRecord>,
): Change[] {
  return paths.map((path) => ({
    path,
    action: null,
    effects: [planRemoval(inspector, path)],
    records: known.has(path) ? [directoryRecord(path, known.get(path), null)] : [],
  }));
}
