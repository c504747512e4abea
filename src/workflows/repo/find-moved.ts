import type { Context } from "../../engine/context.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { readBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readStatEntry } from "../../ledger/stat-cache.js";
import { MAX_SEARCHED_DIRECTORIES } from "../../model/limits.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { expand, tilde } from "../../system/home.js";
import type { StatEntry } from "../../system/inspector.js";
import { isDirectory, listChildren, lstat } from "../../system/read.js";
import { movedTo, moveRepo } from "./move.js";

const DISKS: readonly Path[] = ["/Volumes", "/media", "/run/media", "/mnt"];
/** A repo in the trash was deleted, not moved. The others are large, and hold no repo. */
const SKIPPED = /^(?:\.?Trash.*|\.git|\.cache|Caches|node_modules)$/;
const MAX_SAMPLES = 3;

/** Follows each repo that was moved or renamed by hand, and repairs the links into it. */
export async function followMovedRepos(context: Context, { lost }: Wanted): Promise<Result[]> {
  const results: Result[] = [];
  for (const { repo, problem } of lost) {
    const place = problem.code === "repo-missing" ? search(context.ledger, repo) : undefined;
    if (place === undefined) continue;
    context.reporter.note(`the repo ${repo.name} has moved from ${repo.path} to ${place}`);
    results.push(await moveRepo(context, repo.name, place));
    if (context.dryRun)
      context.overrideRepos(
        context.repos.map((it) => (it.name === repo.name ? movedTo(it, place) : it)),
      );
  }
  return results;
}

/**
 * Searches the nearest directories first. The files must have the inodes that the ledger has seen,
 * since a copy may be a backup.
 */
function search(ledger: Ledger, repo: Repo): Path | undefined {
  const samples = sampleSources(ledger, repo);
  if (samples.length === 0) return undefined;
  const nearest = ancestorsOf(repo.path).filter((up) => up !== "/" && isDirectory(up));
  const queue = new Set<Path>([...nearest.slice(0, 1), "~", ...DISKS]);
  for (const directory of queue) {
    // A target that is a hard link is the same file as its source.
    if (directory !== repo.target && samples.some((it) => isAt(it, repo.path, directory)))
      return directory;
    if (queue.size < MAX_SEARCHED_DIRECTORIES)
      for (const it of subdirectories(directory)) queue.add(it);
  }
  return undefined;
}

/** The stat cache's entries for the first few sources that have one. */
function sampleSources(ledger: Ledger, repo: Repo): StatEntry[] {
  const entries: StatEntry[] = [];
  for (const { source } of readBases(ledger).values()) {
    const entry = source && isWithin(source, repo.path) ? readStatEntry(ledger, source) : undefined;
    if (entry) entries.push(entry);
    if (entries.length === MAX_SAMPLES) break;
  }
  return entries;
}

function isAt([source, size, mtime, , inode]: StatEntry, from: Path, to: Path): boolean {
  try {
    const stats = lstat(rebase(source, from, to));
    return stats?.ino === inode && stats.size === size && stats.mtimeMs === mtime;
  } catch {
    return false;
  }
}

function subdirectories(directory: Path): Path[] {
  try {
    return listChildren(directory)
      .filter((child) => child.isDirectory() && !SKIPPED.test(child.name))
      .map((child) => tilde(joinPath(expand(directory), child.name)));
  } catch {
    return [];
  }
}
