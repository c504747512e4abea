import { stateDirectoriesIn } from "../../apps/state.js";
import type { OwnFiles } from "../../engine/own-files.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { compileMatcher, patternBelow } from "../../layouts/gitignore.js";
import type { RepoEditor } from "../../layouts/repo-editor.js";
import { isWithin, joinPath, type Path, parentOf, relativePath } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { shortList } from "../../model/short-list.js";
import { listNames, lstat, realPath } from "../../system/read.js";
import { isScratchFile } from "../../system/scratch-files.js";
import { isNeverManaged, type Tree, walk } from "../../system/walk.js";

const MAX_NAMED = 5;

/**
 * The patterns for what known programs keep in a directory besides their settings. There are none
 * for a directory that is tracked already, and none that would let go of a managed file.
 */
export function patternsForState(root: Path, wanted: Wanted): string[] {
  if ([...wanted.trackedDirectories.keys()].some((it) => isWithin(root, it))) return [];
  const managed = [...wanted.entries.keys()].filter((it) => isWithin(it, root));
  const sparesManaged = (pattern: string): boolean => {
    const matches = compileMatcher([pattern], root);
    return !managed.some((path) => matches(relativePath(path, root), false));
  };
  return stateDirectoriesIn(root)
    .filter(({ path }) => path === root || !wanted.trackedDirectories.has(path))
    .flatMap(({ path, leaveOut }) =>
      leaveOut.map((it) => patternBelow(relativePath(path, root), it)),
    )
    .filter(sparesManaged);
}

/** What a directory holds that is to be tracked. The user is told what the patterns leave out of it. */
export function treeToTrack(
  builder: TrackPlanBuilder,
  own: OwnFiles,
  editor: RepoEditor,
  root: Path,
  patterns: readonly string[] = [],
): Tree {
  const { wanted } = builder;
  const isState = compileMatcher(patterns, root);
  const leftOut: Path[] = [];
  const tree = filesBelow(root, own, (path, isDirectory) => {
    const mayBeState =
      patterns.length > 0 && !wanted.entries.has(path) && !wanted.directories.has(path);
    if (!mayBeState || !isState(relativePath(path, root), isDirectory)) {
      return editor.ignores?.(path, isDirectory) ?? wanted.ignores(path, isDirectory);
    }
    if (!wanted.ignores(path, isDirectory)) leftOut.push(path);
    return true;
  });
  if (leftOut.length > 0) builder.noteOnce(describeLeftOut(leftOut));
  for (const note of describeCheckouts(root, tree)) builder.noteOnce(note);
  return tree;
}

/** What a directory holds that can be tracked. */
function filesBelow(
  root: Path,
  own: OwnFiles,
  ignores: (path: Path, isDirectory: boolean) => boolean,
): Tree {
  const real = realPath(root);
  const isInRepo = own.repoAt(real) !== undefined;
  return walk(root, (relative, name, isDirectory) => {
    if (isNeverManaged(name) || ignores(joinPath(root, relative), isDirectory)) return true;
    if (!isDirectory && isScratchFile(joinPath(root, relative))) return true;
    return !isInRepo && own.describe(joinPath(real, relative)) !== undefined;
  });
}

/**
 * The directories of a tree that hold nothing to track. git would not bring them to other hosts.
 */
export function emptyDirectories(root: Path, { files, directories, unreadable }: Tree): Path[] {
  const at = (relative: string): Path => joinPath(root, relative);
  const filled = new Set([...files, ...directories].map((it) => parentOf(at(it))));
  for (const { relative } of unreadable) filled.add(at(relative));
  // Below the root, a directory that holds only ignored files is left for its program to create.
  const isEmpty = (path: Path): boolean => path === root || listNames(path).length === 0;
  return [root, ...directories.map(at)].filter((path) => !filled.has(path) && isEmpty(path));
}

function describeLeftOut(paths: readonly Path[]): string {
  const named = shortList(paths.toSorted(), MAX_NAMED);
  return `left out caches, state and credentials: ${named}. \`dot ignore --remove <path>\` lets one be tracked`;
}

/** A note for each git checkout in a tree. Other hosts get its files, and no checkout. */
function describeCheckouts(root: Path, { directories }: Tree): string[] {
  return ["", ...directories]
    .map((relative) => joinPath(root, relative))
    .filter((path) => lstat(joinPath(path, ".git")))
    .map((path) => {
      const cure = path === root ? "" : `; \`dot ignore ${shellPath(path)}\` leaves it out`;
      return `${path} is a git checkout, and is tracked as plain files, without its .git${cure}`;
    });
}
