import { joinPath, type Path, parentOf } from "../model/paths.js";
import { places } from "../system/places.js";
import { listNames, lstat, readBytes, stat } from "../system/read.js";
import { dotFile, gitDirectory } from "./locate.js";

// Every command has to know whether git is in an unusual state, and starting git costs more than
// the rest of a drift. These checks of the disk tell when git has to be asked.

/** Files in a git directory that show that git has stopped in the middle of something. */
const UNFINISHED = [
  "MERGE_HEAD",
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  "rebase-merge",
  "rebase-apply",
];

export interface QuickChecks {
  /** One of dot's git steps is running, or was interrupted. */
  readonly hasStep: boolean;
  /** A conflict may be open, or a sync may be stuck. */
  readonly hasNotes: boolean;
  /**
   * A stash that failed to apply leaves conflict markers, and the stash is the only sign of that.
   */
  readonly hasStash: boolean;
  readonly isUnfinished: boolean;
}

export function quickChecks(top: Path): QuickChecks {
  const directory = gitDirectory(top);
  const names = list(directory);
  const notes = names.includes("dot") ? list(dotFile(top)) : [];
  const hasStash = ["logs/refs/stash", "AUTO_MERGE"].some((it) => lstat(joinPath(directory, it)));
  const hasConflicts = notes.includes("conflicts") && list(dotFile(top, "conflicts")).length > 0;
  return {
    hasStep: notes.includes("step"),
    hasNotes: hasConflicts || notes.some((name) => name.startsWith("stuck-")),
    hasStash,
    isUnfinished: names.some((name) => UNFINISHED.includes(name)),
  };
}

/** Whether an attributes file outside the checkout's files may name a filter. */
export function hasOuterFilterRules(top: Path): boolean {
  const configs: Path[] = ["~/.gitconfig", joinPath(places().config, "git/config")];
  return (
    [
      joinPath(gitDirectory(top), "info/attributes"),
      joinPath(places().config, "git/attributes"),
    ].some(namesFilter) ||
    configs.some(
      (config) =>
        mentions(config, /^\s*\[filter (?!"lfs")/im) && mentions(config, /attributesfile/i),
    )
  );
}

/** The `.gitattributes` files that apply to these files, from the checkout's `top` down. */
export function attributeFilesFor(top: Path, files: Iterable<Path | null>): Path[] {
  const directories = new Set([top]);
  for (const file of files) {
    let directory = file === null ? undefined : parentOf(file);
    while (directory && !directories.has(directory) && directory.length > top.length) {
      directories.add(directory);
      directory = parentOf(directory);
    }
  }
  return [...directories].map((it) => joinPath(it, ".gitattributes")).filter(isFile);
}

export function namesFilter(attributes: Path): boolean {
  return mentions(attributes, /\bfilter=/);
}

function mentions(path: Path, pattern: RegExp): boolean {
  try {
    return isFile(path) && pattern.test(readBytes(path).toString("latin1"));
  } catch {
    // git cannot read the file either.
    return false;
  }
}

function isFile(path: Path): boolean {
  try {
    return stat(path)?.isFile() ?? false;
  } catch {
    return false;
  }
}

function list(directory: Path): string[] {
  try {
    return listNames(directory);
  } catch {
    return [];
  }
}
