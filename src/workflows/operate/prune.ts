import { readdirSync } from "node:fs";
import { expand } from "../../disk/home.js";
import type { Inspector } from "../../disk/inspector.js";
import { lstat } from "../../disk/read.js";
import type { DirectoryRecord } from "../../model/finding.js";
import { ancestorsOf, isWithin, joinPath, type Path } from "../../model/paths.js";
import { type Change, directoryRecord, type Effect } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { ABSENT } from "../../model/snapshot.js";
import { Scope } from "../session/scope.js";

/** The directories that these changes leave empty, deepest first, as far as `mayGo` allows. */
export function emptiedBy(changes: readonly Change[], mayGo: (directory: Path) => boolean): Path[] {
  const effects = changes.flatMap((change) => change.effects);
  const isRemoval = (effect: Effect): boolean =>
    "after" in effect && effect.after.kind === "absent";
  const gone = new Set(effects.filter(isRemoval).map(({ path }) => path));
  const written = effects.filter((effect) => !isRemoval(effect)).map(({ path }) => path);
  const filled = new Scope(written);
  const candidates = [...new Set([...gone].flatMap(ancestorsOf))].sort(
    (a, b) => b.length - a.length,
  );
  return candidates.filter((directory) => {
    if (gone.has(directory) || !mayGo(directory) || !lstat(directory)?.isDirectory()) return false;
    if (written.length > 0 && filled.touches(directory)) return false;
    const isEmptied = readdirSync(expand(directory)).every((name) =>
      gone.has(joinPath(directory, name)),
    );
    if (isEmptied) gone.add(directory);
    return isEmptied;
  });
}

export function removal(inspector: Inspector, path: Path): Effect {
  return { path, before: inspector.look(path), after: ABSENT };
}

/** The steps that remove the directories of a repo which these changes leave empty. */
export function pruneSources(
  inspector: Inspector,
  repos: readonly Repo[],
  changes: readonly Change[],
): Change[] {
  const isInRepo = (directory: Path): boolean =>
    repos.some(({ path }) => directory !== path && isWithin(directory, path));
  return directoryRemovals(inspector, emptiedBy(changes, isInRepo), new Map());
}

/** The steps that remove empty directories, and what the ledger knows of them. */
export function directoryRemovals(
  inspector: Inspector,
  paths: readonly Path[],
  known: ReadonlyMap<Path, DirectoryRecord>,
): Change[] {
  return paths.map((path) => ({
    path,
    action: null,
    effects: [removal(inspector, path)],
    records: known.has(path) ? [directoryRecord(path, known.get(path), null)] : [],
  }));
}
