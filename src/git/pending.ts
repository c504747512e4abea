import { joinPath } from "../model/paths.js";
import { lstat } from "../system/read.js";
import type { Git } from "./git.js";
import { matchSpellings, type Spellings } from "./name-spellings.js";
import { GITLINK, type Item } from "./objects.js";
import { joinRecords, splitRecords } from "./records.js";
import { holdsObject } from "./working-tree.js";

/** What git knows of a checkout's files, by their names from its top. */
export interface Index {
  readonly files: ReadonlyMap<string, Item>;
  /** The commit recorded for each submodule. */
  readonly gitlinks: ReadonlyMap<string, string>;
  readonly unmerged: ReadonlySet<string>;
  /** The names marked `skip-worktree`, by hand or by a sparse checkout. */
  readonly skipped: ReadonlySet<string>;
  /** The names marked `assume-unchanged`. */
  readonly assumed: ReadonlySet<string>;
}

export interface Pending {
  /** Managed files that differ from HEAD, deleted ones included. */
  readonly names: string[];
  /** Managed files that the checkout's own ignore rules, or marks in its index, keep out of git. */
  readonly ignored: string[];
  /** Sets of names that are one file on this disk. */
  readonly clashing: Spellings["clashing"];
}

export function readIndex(git: Git): Index {
  const files = new Map<string, Item>();
  const gitlinks = new Map<string, string>();
  const [unmerged, skipped, assumed] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const record of git.records(["ls-files", "-z", "-v", "--stage"])) {
    const tab = record.indexOf("\t");
    const name = record.slice(tab + 1);
    const [tag, mode = "", object = "", stage] = record.slice(0, tab).split(" ");
    if (mode === GITLINK) gitlinks.set(name, object);
    else files.set(name, { mode, object });
    if (stage !== "0") unmerged.add(name);
    if (tag === "S" || tag === "s") skipped.add(name);
    if (tag === "h") assumed.add(name);
  }
  return { files, gitlinks, unmerged, skipped, assumed };
}

/**
 * What is to be committed. A deleted file is not in `onDisk`, so `wasManaged` says whether it
 * counts.
 */
export function pendingIn(
  git: Git,
  index: Index,
  onDisk: ReadonlySet<string>,
  wasManaged: (name: string) => boolean,
): Pending {
  const { managed, former, clashing } = matchSpellings(git.directory, index.files.keys(), onDisk);
  const exists = (name: string): boolean => {
    const stats = lstat(joinPath(git.directory, name));
    return Boolean(stats?.isFile() || stats?.isSymbolicLink());
  };
  const changed = git
    .records(["status", "--porcelain", "-z", "--no-renames", "-uno", "--ignore-submodules=all"])
    .map((record) => record.slice(3))
    .filter((name) => managed.has(name) || (!exists(name) && wasManaged(name)));
  const fresh = [...managed].filter((name) => !index.files.has(name) && exists(name));
  const ignored = ignoredAmong(git, fresh, managed);
  const names = new Set([...changed, ...former, ...fresh.filter((name) => !ignored.has(name))]);
  const marked = [...index.skipped, ...index.assumed].filter((name) => {
    const item = index.files.get(name);
    return item && managed.has(name) && !holdsObject(git.directory, name, item);
  });
  return { names: [...names].sort(), ignored: [...ignored, ...marked], clashing };
}

/**
 * The names that the checkout's own rules ignore. A `.gitignore` that is itself a dotfile is meant
 * for some directory in home, and the user's global one for their projects, so neither counts.
 */
export function ignoredAmong(
  git: Git,
  names: readonly string[],
  managed: ReadonlySet<string>,
): Set<string> {
  if (names.length === 0) return new Set();
  const { stdout } = git.attempt(["check-ignore", "-z", "--verbose", "--no-index", "--stdin"], {
    // After `./`, no name can be taken for pathspec magic.
    input: joinRecords(names.map((name) => `./${name}`)),
    config: { "core.excludesFile": "/dev/null" },
  });
  const fields = splitRecords(stdout);
  const ignored = new Set<string>();
  for (let at = 0; at < fields.length; at += 4) {
    const [file = "", , pattern = "", name = ""] = fields.slice(at, at + 4);
    const isDotfile = file !== ".gitignore" && managed.has(file);
    if (!isDotfile && !pattern.startsWith("!")) ignored.add(name.slice(2));
  }
  return ignored;
}
