import type { Base, Finding } from "../../model/finding.js";
import type { PathScope } from "../../model/path-scope.js";
import { comparePaths, isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { ABSENT } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import { listChildren, readLink, realPath, stat } from "../../system/read.js";
import { isScratchFile } from "../../system/scratch-files.js";
import { isNeverManaged, walk } from "../../system/walk.js";
import type { Context } from "../context.js";
import { mayReach, type Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";

/** Finds what nobody owns: unknown files in tracked directories, and dangling links into a repo. */
export function findOrphans(
  context: Context,
  wanted: Wanted,
  bases: ReadonlyMap<Path, Base>,
  scope: PathScope,
  /** Directories that are known to hold no orphan. */
  cleared: ReadonlySet<Path>,
): Finding[] {
  // An unreadable repo may own any of these files.
  if (wanted.lost.length > 0) return [];
  const found = new Map<Path, Finding>();
  const isOwned = (path: Path): boolean => wanted.entries.has(path) || bases.has(path);
  const consider = (path: Path, repo: string): void => {
    if (!scope.has(path) || wanted.ignores(path) || wanted.unknownReason(path) || wanted.bans(path))
      return;
    if (wanted.directories.has(path) && stat(path)?.isDirectory()) return;
    if (wanted.findOtherSpelling(path) !== undefined) return;
    if (!wanted.own.describe(context.inspector.locate(path))) {
      found.set(path, orphanAt(context.inspector, path, repo));
    }
  };

  const walked = new Set(cleared);
  for (const [root, repo] of [...wanted.trackedDirectories].sort(([a], [b]) =>
    comparePaths(a, b),
  )) {
    if (walked.has(root) || !scope.touches(root) || !stat(root)?.isDirectory()) continue;
    const real = realPath(root);
    if (wanted.own.describe(real)) continue;
    const tree = walk(root, (relative, name, isDirectory) => {
      const path = joinPath(root, relative);
      if (!isDirectory) return isOwned(path) || isNeverManaged(name) || isScratchFile(path);
      if (cleared.has(path) || !scope.touches(path) || wanted.entries.has(path)) return true;
      if (wanted.directories.has(path)) return wanted.looseDirectories.has(path);
      const isOwn = wanted.own.describe(joinPath(real, relative)) !== undefined;
      return isOwn || isNeverManaged(name) || wanted.ignores(path, true);
    });
    walked.add(root);
    for (const directory of tree.directories) walked.add(joinPath(root, directory));
    for (const file of tree.files) consider(joinPath(root, file), repo);
    for (const { relative, problem } of tree.unreadable) {
      const path = joinPath(root, relative);
      if (scope.has(path)) found.set(path, errorFinding(path, problem, repo));
    }
  }

  for (const directory of directoriesToSearch(wanted, bases)) {
    if (walked.has(directory) || !scope.touches(directory)) continue;
    for (const path of symlinksIn(directory)) {
      const repo = isOwned(path) ? undefined : danglesInto(context.inspector, wanted, path);
      if (repo) consider(path, repo);
    }
  }
  for (const { repo, contents } of wanted.open) {
    for (const path of contents.orphans?.() ?? []) {
      if (!isOwned(path) && mayReach(repo, path)) consider(path, repo.name);
    }
  }
  return [...found.values()];
}

/** The directories in which a dangling link is looked for: those that hold or held a target. */
function directoriesToSearch(wanted: Wanted, bases: ReadonlyMap<Path, Base>): Set<Path> {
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
    return listChildren(directory)
      .filter((child) => child.isSymbolicLink())
      .map((child) => joinPath(directory, child.name));
  } catch {
    // The directory is missing or unreadable. The findings of its targets report that.
    return [];
  }
}

function danglesInto(inspector: Inspector, wanted: Wanted, link: Path): string | undefined {
  try {
    if (stat(link)) return undefined;
    return wanted.own.repoAt(inspector.destination(link, readLink(link)))?.name;
  } catch {
    return undefined;
  }
}

/** An orphan may be huge or private, so it is read only when something is to be done with it. */
function orphanAt(inspector: Inspector, path: Path, repo: string): Finding {
  return {
    path,
    state: "orphan",
    repo,
    get onDisk() {
      return inspector.snapshot(path);
    },
    get actual() {
      return this.onDisk;
    },
    wanted: ABSENT,
    source: ABSENT,
    linkKind: "none",
  };
}
