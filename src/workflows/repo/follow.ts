import { readdirSync } from "node:fs";
import { expand, tilde } from "../../disk/home.js";
import type { Stamp } from "../../disk/inspector.js";
import { isDirectory, lstat } from "../../disk/read.js";
import { readBases } from "../../ledger/entries.js";
import type { Db } from "../../ledger/open.js";
import { readStamp } from "../../ledger/stamps.js";
import { MAX_SEARCHED_DIRECTORIES } from "../../model/limits.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { movedTo, moveRepo } from "./move.js";

const DISKS = ["/Volumes", "/media", "/run/media", "/mnt"];
/** A repo in the trash was deleted, not moved. The others are large, and hold no repo. */
const PASSED_OVER = /^(?:\.?Trash.*|\.git|\.cache|Caches|node_modules)$/;
const MAX_WITNESSES = 3;

/** Follows each repo that was moved or renamed by hand, and repairs the links into it. */
export async function followMovedRepos(session: Session, { lost }: Wanted): Promise<Result[]> {
  const results: Result[] = [];
  for (const { repo, problem } of lost) {
    const place = problem.code === "repo-missing" ? search(session, repo) : undefined;
    if (place === undefined) continue;
    session.reporter.note(`the repo ${repo.name} has moved from ${repo.path} to ${place}`);
    results.push(await moveRepo(session, repo.name, place));
    if (session.dryRun)
      session.assume(session.repos.map((it) => (it.name === repo.name ? movedTo(it, place) : it)));
  }
  return results;
}

/** Nearest first. Only the very files that the ledger has seen will do: a copy may be a backup. */
function search({ db }: Session, repo: Repo): Path | undefined {
  const witnesses = witnessesOf(db, repo);
  if (witnesses.length === 0) return undefined;
  const nearest = ancestorsOf(repo.path).filter((up) => up !== "/" && isDirectory(up));
  const queue = new Set<Path>([...nearest.slice(0, 1), "~", ...DISKS]);
  for (const directory of queue) {
    // A target that is a hard link is the same file as its source.
    if (directory !== repo.target && witnesses.some((it) => isAt(it, repo.path, directory)))
      return directory;
    if (queue.size < MAX_SEARCHED_DIRECTORIES)
      for (const it of subdirectories(directory)) queue.add(it);
  }
  return undefined;
}

/** The stamps of the first few sources that have one. */
function witnessesOf(db: Db, repo: Repo): Stamp[] {
  const stamps: Stamp[] = [];
  for (const { source } of readBases(db).values()) {
    const stamp = source && isWithin(source, repo.path) ? readStamp(db, source) : undefined;
    if (stamp) stamps.push(stamp);
    if (stamps.length === MAX_WITNESSES) break;
  }
  return stamps;
}

function isAt([source, size, mtime, , inode]: Stamp, from: Path, to: Path): boolean {
  try {
    const stats = lstat(rebase(source, from, to));
    return stats?.ino === inode && stats.size === size && stats.mtimeMs === mtime;
  } catch {
    return false;
  }
}

function subdirectories(directory: Path): Path[] {
  try {
    return readdirSync(expand(directory), { withFileTypes: true })
      .filter((child) => child.isDirectory() && !PASSED_OVER.test(child.name))
      .map((child) => tilde(joinPath(expand(directory), child.name)));
  } catch {
    return [];
  }
}
