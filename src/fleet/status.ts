import { readlinkSync } from "node:fs";
import { expand } from "../disk/home.js";
import { lstat, readBytes, realPath } from "../disk/read.js";
import { isWithin, type Path, relativePath } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { byCheckout, checkoutOfRepo, inertGit, submodulesOf } from "./checkout.js";
import { splitRecords } from "./git.js";

export interface RepoStatus {
  /** Files that differ from the last commit. */
  readonly uncommitted: number;
  /** Commits that the upstream branch lacks. */
  readonly unpushed: number;
}

const STATUS = [
  ...["status", "--porcelain=v2", "-z", "--branch", "--ahead-behind", "--no-renames"],
  ...["--untracked-files=all", "--ignore-submodules=dirty", "--"],
];

/** dot is at work on the same files meanwhile, and git's twenty threads would only crowd it out. */
const ONE_THREAD = { config: { "core.preloadIndex": "false", "index.threads": "1" } };

/** What a repo has that no other host can see yet. One git process a checkout; zeros outside git. */
export async function repoStatus(repo: Repo): Promise<RepoStatus> {
  const parts = await Promise.all(statusRequests(realPath(repo.path)));
  const records = parts.flatMap((output) => splitRecords(output ?? ""));
  const ahead = records.map((record) => Number(/^# branch\.ab \+(\d+)/.exec(record)?.[1] ?? 0));
  return {
    uncommitted: records.filter((record) => !record.startsWith("#")).length,
    unpushed: ahead.reduce((sum, count) => sum + count, 0),
  };
}

function statusRequests(path: Path): Promise<string | undefined>[] {
  try {
    const top = checkoutOfRepo(path);
    if (top === undefined) return [];
    const submodules = submodulesOf(top).filter((each) => isWithin(each, path));
    return [
      inertGit(top)
        .with(ONE_THREAD)
        .askLater([...STATUS, relativePath(path, top) || "."]),
      ...submodules.map((each) => inertGit(each).askLater(STATUS)),
    ];
  } catch {
    // The status is a footnote: an unreadable repo is reported by whoever reads its files.
    return [];
  }
}

/** The sources whose present bytes are not in HEAD of the checkout that holds them. */
export function uncommittedAmong(sources: readonly Path[]): Set<Path> {
  const uncommitted = new Set(sources);
  for (const [top, names] of byCheckout(sources)) {
    try {
      for (const source of committedIn(top, names)) uncommitted.delete(source);
    } catch {
      // Without a commit, or without git, nothing counts as committed.
    }
  }
  return uncommitted;
}

function committedIn(top: Path, sources: ReadonlyMap<string, Path>): Path[] {
  const git = inertGit(top);
  let touched: Set<string> | undefined;
  return git.records(["ls-tree", "-r", "-z", "HEAD"]).flatMap((record) => {
    const tab = record.indexOf("\t");
    const name = record.slice(tab + 1);
    const source = sources.get(name);
    if (source === undefined) return [];
    if (isBlob(source, record.slice(record.lastIndexOf(" ", tab) + 1, tab))) return [source];
    // A file that git stores converted, as git-crypt does, is committed while it is untouched.
    touched ??= new Set(
      git.records(["diff-index", "-z", "--name-only", "--ignore-submodules", "HEAD", "--"]),
    );
    return touched.has(name) ? [] : [source];
  });
}

function isBlob(source: Path, id: string): boolean {
  const stats = lstat(source);
  if (!stats?.isFile() && !stats?.isSymbolicLink()) return false;
  const bytes = stats.isFile() ? readBytes(source) : readlinkSync(expand(source), "buffer");
  // Loaded only here: it would add to the start of every drift.
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const hash = createHash(id.length === 40 ? "sha1" : "sha256");
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex") === id;
}
