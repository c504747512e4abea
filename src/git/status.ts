import { isWithin, type Path, relativePath } from "../model/paths.js";
import { isBare, type Repo, sourceRoot } from "../model/repo.js";
import { realPath } from "../system/read.js";
import { findRepoCheckout, readOnlyGit, withoutFilters } from "./checkout.js";
import { attributeValues } from "./filters.js";
import type { Git } from "./git.js";
import { bareRepoOf } from "./known-repos.js";
import { byCheckout, findSubmodules } from "./locate.js";
import { listTree } from "./objects.js";
import { literal, splitRecords } from "./records.js";
import { holdsObject } from "./working-tree.js";

export interface RepoStatus {
  /** Files that differ from the last commit. */
  readonly uncommitted: number;
  /** Commits that the upstream branch lacks. */
  readonly unpushed: number;
}

const STATUS = [
  ...["status", "--porcelain=v2", "-z", "--branch", "--ahead-behind", "--no-renames"],
  "--ignore-submodules=dirty",
];

/** dot is reading the same files meanwhile, and git's twenty threads would only slow it down. */
const ONE_THREAD = { config: { "core.preloadIndex": "false", "index.threads": "1" } };

/** What a repo has that no other host can see yet. One git process a checkout; zeros outside git. */
export async function repoStatus(repo: Repo): Promise<RepoStatus> {
  const records = (await Promise.all(statusRequests(repo))).flat();
  const ahead = records.map((record) => Number(/^# branch\.ab \+(\d+)/.exec(record)?.[1] ?? 0));
  // In a bare repo a deleted file is `missing`, and `sync` does not commit it.
  const noChange = isBare(repo) ? /^(?:#|1 \.D)/ : /^#/;
  return {
    uncommitted: records.filter((record) => !noChange.test(record)).length,
    unpushed: ahead.reduce((sum, count) => sum + count, 0),
  };
}

/** The flag for `git status`. In a bare repo, looking for untracked files would walk all of home. */
export function untrackedFiles(top: Path): string {
  return `--untracked-files=${bareRepoOf(top) ? "no" : "all"}`;
}

function statusRequests(repo: Repo): Promise<string[]>[] {
  try {
    const path = realPath(sourceRoot(repo));
    const top = findRepoCheckout(repo.path);
    if (top === undefined) return [];
    const submodules = findSubmodules(top).filter((each) => isWithin(each, path));
    return [
      runStatus(readOnlyGit(top, repo.trusted).with(ONE_THREAD), relativePath(path, top)),
      ...submodules.map((each) => runStatus(readOnlyGit(each, repo.trusted), "")),
    ];
  } catch {
    // These counts are only extra information. The code that reads the repo's files reports the
    // error.
    return [];
  }
}

/**
 * A failing filter ends `git status`. It then runs without filters, and a file that git is unsure
 * of counts as changed.
 */
async function runStatus(git: Git, folder: string): Promise<string[]> {
  const args = [...STATUS, untrackedFiles(git.directory), "--", literal(folder || ".")];
  const records = await git.recordsLater(args);
  if (records.length > 0) return records;
  try {
    return await withoutFilters(git).recordsLater(args);
  } catch {
    // There is no git.
    return [];
  }
}

/** The sources whose present bytes are not in HEAD of the checkout that holds them. */
export function uncommittedAmong(sources: readonly Path[], repos: readonly Repo[]): Set<Path> {
  const uncommitted = new Set(sources);
  for (const [top, names] of byCheckout(sources)) {
    const bare = bareRepoOf(top);
    const owners = bare
      ? [bare]
      : repos.filter(({ path }) => isWithin(top, path) || isWithin(path, top));
    const trusted = owners.length > 0 && owners.every((repo) => repo.trusted);
    try {
      for (const source of committedIn(top, names, trusted)) uncommitted.delete(source);
    } catch {
      // Without a commit, or without git, nothing counts as committed.
    }
  }
  return uncommitted;
}

function committedIn(top: Path, sources: ReadonlyMap<string, Path>, trusted: boolean): Path[] {
  const git = readOnlyGit(top, trusted);
  const head = listTree(git, "HEAD");
  const isStoredAsItIs = (name: string): boolean => {
    const item = head.get(name);
    return item !== undefined && holdsObject(top, name, item);
  };
  const others = new Set([...sources.keys()].filter((name) => !isStoredAsItIs(name)));
  // Only git can tell whether a file that it stores through a filter has changed.
  const filtered = attributeValues(
    git,
    "filter",
    [...others].filter((name) => head.has(name)),
  );
  const status = ["status", "--porcelain", "-z", "--no-renames", "-uno", "--ignore-submodules=all"];
  const exit = filtered.size > 0 ? git.attempt(status) : undefined;
  if (exit?.ok) {
    const changed = new Set(splitRecords(exit.stdout).map((record) => record.slice(3)));
    for (const name of filtered.keys()) if (!changed.has(name)) others.delete(name);
  }
  return [...sources].flatMap(([name, source]) => (others.has(name) ? [] : source));
}

/** The sources that git stores through a filter, or through one with such a name. */
export function filteredAmong(sources: readonly Path[], named = /./): Set<Path> {
  const filtered = [...byCheckout(sources)].flatMap(([top, names]) => {
    try {
      const values = attributeValues(readOnlyGit(top), "filter", [...names.keys()]);
      return [...values].flatMap(([name, filter]) => (named.test(filter) && names.get(name)) || []);
    } catch {
      // Without git nothing is filtered.
      return [];
    }
  });
  return new Set(filtered);
}
