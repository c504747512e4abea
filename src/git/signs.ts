import { readdirSync } from "node:fs";
import { expand, places } from "../disk/home.js";
import { lstat, readBytes, stat } from "../disk/read.js";
import { joinPath, type Path, parentOf } from "../model/paths.js";
import { dotFile, gitDirectory } from "./locate.js";

// Every command has to know whether git's state hides something, and starting git costs more than
// the rest of a drift. These signs on the disk tell when it is worth asking.

/** Files in a git directory that show that git has stopped in the middle of something. */
const UNFINISHED = [
  "MERGE_HEAD",
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  "rebase-merge",
  "rebase-apply",
];

export interface Signs {
  /** A step of dot's is under way, or was cut off. */
  readonly hasStep: boolean;
  /** A conflict may be open, or a sync may be stuck. */
  readonly hasNotes: boolean;
  /** A stash that did not apply leaves conflict markers, and no sign but itself. */
  readonly hasStash: boolean;
  readonly isUnfinished: boolean;
}

export function signsIn(top: Path): Signs {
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
  const configs = ["~/.gitconfig", `${places.config}/git/config`];
  return (
    [joinPath(gitDirectory(top), "info/attributes"), `${places.config}/git/attributes`].some(
      namesFilter,
    ) ||
    configs.some(
      (config) =>
        mentions(config, /^\s*\[filter (?!"lfs")/im) && mentions(config, /attributesfile/i),
    )
  );
}

/** The `.gitattributes` files that hold for these files, from the checkout's `top` down. */
export function attributeFilesFor(top: Path, files: Iterable<Path | null>): Path[] {
  const directories = new Set([top]);
  for (const file of files) {
    let directory = file === null ? undefined : parentOf(file);
    for (
      ;
      directory && !directories.has(directory) && directory.length > top.length;
      directory = parentOf(directory)
    ) {
      directories.add(directory);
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
    return readdirSync(expand(directory));
  } catch {
    return [];
  }
}
