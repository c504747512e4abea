import type { HostConflict } from "../model/host-conflict.js";
import { isExecutable } from "../model/mode.js";
import { joinPath, type Path } from "../model/paths.js";
import type { Content } from "../model/snapshot.js";
import { removeFile } from "../system/files.js";
import { fileSnapshot, hashText, symlinkSnapshot } from "../system/hash.js";
import { isDirectory, listNames } from "../system/read.js";
import { readOnlyFilters, readOnlyGit, type Trust } from "./checkout.js";
import type { Filters } from "./filters.js";
import type { Git } from "./git.js";
import { dotFile, isCheckout } from "./locate.js";
import { readNote, writeNote } from "./notes.js";
import {
  diffTrees,
  EXECUTABLE,
  GITLINK,
  type Item,
  isFile,
  listStashes,
  listTree,
  resolveCommit,
  SYMLINK,
  sameItem,
} from "./objects.js";
import { filesAt, holdsObject, lookAtName, readName } from "./working-tree.js";

// While two hosts conflict over a source, HEAD has the other host's version and the working tree
// keeps this host's. So every other file can be pulled and pushed, and home does not change. The
// file `<id>.open` says that the source must not be committed. Resolving the conflict deletes it,
// in an operation that `undo` can reverse. `<id>.due` then makes `sync` commit the result, whether
// or not dot manages the file.

export interface ConflictRecord {
  readonly name: string;
  readonly base: Item | null;
}

type Stage = "open" | "due";

/**
 * Records new conflicts. An existing record stays, because its base is the last version that both
 * hosts had.
 */
export function recordConflicts(
  top: Path,
  conflicts: ReadonlyMap<string, Item | undefined>,
  stages: readonly Stage[],
): void {
  for (const [name, base = null] of conflicts) {
    const earlier = readNote<ConflictRecord>(recordFile(top, name, "open"));
    for (const stage of stages) {
      writeNote(recordFile(top, name, stage), earlier ?? { name, base });
    }
  }
}

export function readRecords(top: Path, stage: Stage): ConflictRecord[] {
  const directory = dotFile(top, "conflicts");
  return (isDirectory(directory) ? listNames(directory) : [])
    .filter((file) => file.endsWith(`.${stage}`))
    .flatMap((file) => readNote<ConflictRecord>(joinPath(directory, file)) ?? []);
}

export function removeRecord(top: Path, name: string, stage: Stage): void {
  removeFile(recordFile(top, name, stage));
}

/**
 * False once the other host has reverted its change, or the user has resolved the conflict with
 * git.
 */
export function isStillOpen(git: Git, filters: Filters, { name, base }: ConflictRecord): boolean {
  const top = git.directory;
  const theirs = resolveCommit(git, "HEAD")
    ? listTree(git, "HEAD", [name])
    : new Map<string, Item>();
  const item = theirs.get(name);
  if (base && sameItem(item, base)) return false;
  if (item?.mode === GITLINK) {
    const submodule = joinPath(top, name);
    return isCheckout(submodule) && resolveCommit(readOnlyGit(submodule), "HEAD") !== item.object;
  }
  const ours = filesAt(top, name);
  return (
    ours.length !== theirs.size || !ours.every((it) => holdsItem(top, filters, it, theirs.get(it)))
  );
}

/** `git stash` makes a conflict look resolved. It is open again when the stash is applied. */
export function isStashed(git: Git, { name, base }: ConflictRecord): boolean {
  if (base && sameItem(listTree(git, "HEAD", [name]).get(name), base)) return false;
  return listStashes(git).some((stash) => diffTrees(git, `${stash}^`, stash).has(name));
}

/** A checkout's open conflicts, for the commands that show and resolve them. */
export function openConflicts(top: Path, trust: Trust): HostConflict[] {
  const records = readRecords(top, "open");
  if (records.length === 0) return [];
  const [git, filters] = [readOnlyGit(top), readOnlyFilters(top, trust)];
  const contentOf = (name: string, item: Item): Content => {
    const bytes = filters.readContent(name, item);
    if (item.mode === SYMLINK) return symlinkSnapshot(bytes.toString());
    return fileSnapshot(bytes, item.mode === EXECUTABLE ? 0o700 : 0o600);
  };
  return records
    .filter((record) => isStillOpen(git, filters, record))
    .map(({ name, base }) => {
      const theirs = listTree(git, "HEAD", [name]);
      const ancestor = base ?? undefined;
      return {
        source: joinPath(top, name),
        isSubmodule: theirs.get(name)?.mode === GITLINK,
        theirVersion: theirs.get(name)?.object,
        openRecord: recordFile(top, name, "open"),
        dueRecord: recordFile(top, name, "due"),
        readBase: () =>
          isFile(ancestor) && git.attempt(["cat-file", "-e", ancestor.object]).ok
            ? filters.readContent(name, ancestor)
            : undefined,
        readTheirs: () =>
          new Map(
            [...theirs]
              .filter(([, item]) => item.mode !== GITLINK)
              .map(([each, item]) => [joinPath(top, each), contentOf(each, item)]),
          ),
      };
    });
}

/** Whether the working tree has this item's content, and its executable bit. */
export function holdsItem(
  top: Path,
  filters: Filters,
  name: string,
  item: Item | undefined,
): boolean {
  const mode = lookAtName(top, name)?.mode ?? 0;
  if (!item || (isFile(item) && isExecutable(mode) !== (item.mode === EXECUTABLE))) return false;
  if (holdsObject(top, name, item)) return true;
  try {
    const bytes = filters.among([name]).size > 0 && readName(top, name);
    return bytes ? filters.readContent(name, item).equals(bytes) : false;
  } catch {
    return false;
  }
}

function recordFile(top: Path, name: string, stage: Stage): Path {
  return dotFile(top, `conflicts/${hashText(name)}.${stage}`);
}
