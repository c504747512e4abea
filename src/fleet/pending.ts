import { lstat } from "../disk/read.js";
import { joinPath } from "../model/paths.js";
import { type Git, joinRecords, splitRecords } from "./git.js";
import { GITLINK } from "./objects.js";

/** What git knows of a checkout's files, by their names from its top. */
export interface Index {
  readonly files: ReadonlySet<string>;
  /** The commit recorded for each submodule. */
  readonly gitlinks: ReadonlyMap<string, string>;
  readonly unmerged: boolean;
}

export interface Pending {
  /** Managed files that differ from HEAD, deleted ones included. */
  readonly names: string[];
  /** Managed files that the checkout's own ignore rules keep out of git. */
  readonly ignored: string[];
}

export function readIndex(git: Git): Index {
  const files = new Set<string>();
  const gitlinks = new Map<string, string>();
  let unmerged = false;
  for (const record of git.records(["ls-files", "-z", "--stage"])) {
    const tab = record.indexOf("\t");
    const [mode, object = "", stage] = record.slice(0, tab).split(" ");
    if (mode === GITLINK) gitlinks.set(record.slice(tab + 1), object);
    else files.add(record.slice(tab + 1));
    unmerged ||= stage !== "0";
  }
  return { files, gitlinks, unmerged };
}

/** A deleted file is no longer among the managed ones, so `wasManaged` speaks for it. */
export function pendingIn(
  git: Git,
  index: Index,
  managed: ReadonlySet<string>,
  wasManaged: (name: string) => boolean,
): Pending {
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
  const names = new Set([...changed, ...fresh.filter((name) => !ignored.has(name))]);
  return { names: [...names].sort(), ignored: [...ignored] };
}

/**
 * Only the checkout's own rules count. A `.gitignore` that is itself a dotfile speaks about some
 * directory in home, and the user's global one about their projects.
 */
export function ignoredAmong(
  git: Git,
  names: readonly string[],
  managed: ReadonlySet<string>,
): Set<string> {
  if (names.length === 0) return new Set();
  const { stdout } = git.attempt(["check-ignore", "-z", "--verbose", "--no-index", "--stdin"], {
    // This command refuses literal pathspecs; after `./` no name can be taken for magic.
    input: joinRecords(names.map((name) => `./${name}`)),
    env: { GIT_LITERAL_PATHSPECS: "0" },
    config: { "core.excludesFile": "/dev/null" },
  });
  const fields = splitRecords(stdout.toString());
  const ignored = new Set<string>();
  for (let at = 0; at < fields.length; at += 4) {
    const [file = "", , pattern = "", name = ""] = fields.slice(at, at + 4);
    const isDotfile = file !== ".gitignore" && managed.has(file);
    if (!isDotfile && !pattern.startsWith("!")) ignored.add(name.slice(2));
  }
  return ignored;
}
