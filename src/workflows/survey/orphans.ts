import { readdirSync, readlinkSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { realPath, stat } from "../../disk/read.js";
import { isScratchFile } from "../../disk/scratch-files.js";
import { isNeverManaged, walk } from "../../disk/walk.js";
import type { Base, Finding } from "../../model/finding.js";
import { comparePaths, isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { ABSENT } from "../../model/snapshot.js";
import type { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { errorAt } from "./judge.js";

/** Finds what nobody owns: unknown files in whole directories, and dangling links into a repo. */
export function findOrphans(
  session: Session,
  wanted: Wanted,
  bases: ReadonlyMap<Path, Base>,
  scope: Scope,
  /** Directories that are known to hold none. */
  cleared: ReadonlySet<Path> = new Set(),
): Finding[] {
  // A repo that is not there may own any of them.
  if (wanted.lost.length > 0) return [];
  const found = new Map<Path, Finding>();
  const isOwned = (path: Path): boolean => wanted.entries.has(path) || bases.has(path);
  const consider = (path: Path, repo: string): void => {
    if (!scope.has(path) || wanted.ignores(path) || wanted.doubtAbout(path)) return;
    if (wanted.directories.has(path) && stat(path)?.isDirectory()) return;
    if (wanted.otherSpellingOf(path) !== undefined) return;
    if (!wanted.own.describe(session.inspector.locate(path))) {
      found.set(path, orphanAt(session, path, repo));
    }
  };

  const walked = new Set(cleared);
  for (const [root, repo] of [...wanted.whole].sort(([a], [b]) => comparePaths(a, b))) {
    if (walked.has(root) || !scope.touches(root) || !stat(root)?.isDirectory()) continue;
    const real = realPath(root);
    if (wanted.own.describe(real)) continue;
    const tree = walk(root, (relative, name, isDirectory) => {
      const path = joinPath(root, relative);
      if (!isDirectory) return isOwned(path) || isNeverManaged(name) || isScratchFile(path);
      if (cleared.has(path) || !scope.touches(path) || wanted.entries.has(path)) return true;
      if (wanted.directories.has(path)) return false;
      const isOwn = wanted.own.describe(joinPath(real, relative)) !== undefined;
      return isOwn || isNeverManaged(name) || wanted.ignores(path, true);
    });
    walked.add(root);
    for (const directory of tree.directories) walked.add(joinPath(root, directory));
    for (const file of tree.files) consider(joinPath(root, file), repo);
    for (const { relative, problem } of tree.unreadable) {
      const path = joinPath(root, relative);
      if (scope.has(path)) found.set(path, errorAt(path, problem, repo));
    }
  }

  for (const directory of neighbourhood(wanted, bases)) {
    if (walked.has(directory) || !scope.touches(directory)) continue;
    for (const path of symlinksIn(directory)) {
      const repo = isOwned(path) ? undefined : danglesInto(session, wanted, path);
      if (repo) consider(path, repo);
    }
  }
  return [...found.values()];
}

/** The directories in which a dangling link is looked for: those that hold or held a target. */
function neighbourhood(wanted: Wanted, bases: ReadonlyMap<Path, Base>): Set<Path> {
  const roots = wanted.open.map(({ repo }) => repo.target);
  const directories = new Set(roots);
  for (const directory of wanted.directories) {
    if (roots.some((root) => isWithin(directory, root))) directories.add(directory);
  }
  for (const path of bases.keys()) {
    if (!wanted.entries.has(path)) directories.add(parentOf(path) ?? path);
  }
  return directories;
}

function symlinksIn(directory: Path): Path[] {
  try {
    return readdirSync(expand(directory), { withFileTypes: true })
      .filter((child) => child.isSymbolicLink())
      .map((child) => joinPath(directory, child.name));
  } catch {
    // Not there yet, or unreadable: its targets say so themselves.
    return [];
  }
}

function danglesInto({ inspector }: Session, wanted: Wanted, link: Path): string | undefined {
  try {
    if (stat(link)) return undefined;
    return wanted.own.repoAt(inspector.destination(link, readlinkSync(expand(link))))?.name;
  } catch {
    return undefined;
  }
}

/** An orphan may be huge or private, so it is read only when something is to be done with it. */
function orphanAt({ inspector }: Session, path: Path, repo: string): Finding {
  return {
    path,
    state: "orphan",
    repo,
    get onDisk() {
      return inspector.look(path);
    },
    get actual() {
      return this.onDisk;
    },
    wanted: ABSENT,
    source: ABSENT,
    tie: "none",
  };
}
