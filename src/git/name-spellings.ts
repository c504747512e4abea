import type { Problem } from "../model/errors.js";
import { groupBy } from "../model/group-by.js";
import { ancestorsOf, foldName, joinPath, type Path, relativePath } from "../model/paths.js";
import { type Relocation, relocation } from "../model/plan.js";
import { removeFile, renamePath } from "../system/files.js";
import {
  areOneFile,
  ignoresCase,
  planRespelling,
  storedSpelling,
} from "../system/name-spelling.js";
import { IS_MAC } from "../system/os.js";
import { lstat } from "../system/read.js";
import { readOnlyGit } from "./checkout.js";
import type { TreeDiff } from "./objects.js";
import { splitRecords } from "./records.js";

// On a disk that ignores case or Unicode normalisation, git's name for a file and the disk's may differ.

export interface Spellings {
  /** The managed files, by the names under which git has them or is to have them. */
  readonly managed: ReadonlySet<string>;
  /** git's names for files that the user has given another case. */
  readonly former: readonly string[];
  /** Sets of names that are distinct in git, but are one file on this disk. */
  readonly clashing: readonly (readonly string[])[];
}

/** `onDisk` are the managed files as the disk spells them. */
export function matchSpellings(
  top: Path,
  indexed: Iterable<string>,
  onDisk: ReadonlySet<string>,
): Spellings {
  if (!IS_MAC && !ignoresCase(top)) return { managed: onDisk, former: [], clashing: [] };
  const names = [...indexed];
  const byFolded = groupBy(names, foldName);
  const taken = new Set(
    names.flatMap((name) => [name, ...ancestorsOf(name)]).map((it) => it.normalize()),
  );
  const isOne = (a: string, b: string): boolean =>
    a === b || areOneFile(joinPath(top, a), joinPath(top, b));

  const found = { managed: new Set<string>(), former: [] as string[], clashing: [] as string[][] };
  for (const name of onDisk) {
    const twins = (byFolded.get(foldName(name)) ?? []).filter((twin) => isOne(twin, name));
    // git on a Mac stores accents composed.
    const [known = isOne(name.normalize(), name) ? name.normalize() : name] = twins;
    // Two directories in git that differ only in case are one directory here. That is not a rename.
    const differing = [name, ...ancestorsOf(name)].findLast(
      (it) => !`${known}/`.normalize().startsWith(`${it}/`.normalize()),
    );
    if (twins.length > 1) found.clashing.push(twins);
    else if (differing === undefined || taken.has(differing.normalize())) found.managed.add(known);
    else {
      found.managed.add(name.normalize());
      found.former.push(known);
    }
  }
  return found;
}

/** The sets of names in a checkout's index that differ only in case or Unicode form. */
export function clashingNames(top: Path): string[][] {
  const names = new Set(splitRecords(readOnlyGit(top).attempt(["ls-files", "-z"]).stdout));
  return [...groupBy(names, foldName).values()].filter((twins) => twins.length > 1);
}

export function clashProblem(names: readonly string[]): Problem {
  return {
    code: "same-name",
    message: `the repo has ${names.join(" and ")}, which are one file on this disk`,
    hint: "rename one of them with `dot mv`, on a host whose disk tells them apart",
  };
}

/** The names that match a file only because the disk ignores case or Unicode form. */
export function formerSpellingsAmong(top: Path, names: readonly string[]): string[] {
  const byFolded = groupBy(names, foldName);
  const stored = (name: string): string =>
    relativePath(storedSpelling(joinPath(top, name)), storedSpelling(top));
  return names.filter(
    (name) =>
      byFolded.get(foldName(name))?.length !== 1 && stored(name).normalize() !== name.normalize(),
  );
}

/** The files that these changes rename to a spelling that the disk treats as the same name. */
export function respelledBy(top: Path, changes: TreeDiff): Relocation[] {
  const removed = groupBy(
    [...changes].flatMap(([name, { after }]) => (after ? [] : name)),
    foldName,
  );
  return [...changes].flatMap(([name, { before }]) => {
    const [former] = (!before && removed.get(foldName(name))) || [];
    const [path, to] = [joinPath(top, former ?? name), joinPath(top, name)];
    return areOneFile(path, to) ? relocation(path, to) : [];
  });
}

/** git would take the file of the old spelling for an untracked one that is in its way. */
export function beginRespellings(files: readonly Relocation[]): void {
  for (const { path } of files) if (!lstat(path)?.isDirectory()) removeFile(path);
}

/** git leaves a directory its old spelling if anything else is in it, such as a `.DS_Store`. */
export function finishRespellings(files: readonly Relocation[]): void {
  for (const { path, to } of files) {
    for (const step of planRespelling(path, to)) renamePath(step.path, step.to);
  }
}
