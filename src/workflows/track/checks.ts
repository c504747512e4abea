import type { Reporter } from "../../engine/context.js";
import type { OwnFiles } from "../../engine/own-files.js";
import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { DotError } from "../../model/errors.js";
import {
  ancestorsOf,
  foldName,
  isWithin,
  joinPath,
  type Path,
  parentOf,
} from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { expand } from "../../system/home.js";
import { listNames, lstat, realLocation, realPath, stat } from "../../system/read.js";
import { isScratchFile } from "../../system/scratch-files.js";
import { isNeverManaged, type Tree, walk } from "../../system/walk.js";

/** Refuses what can never be tracked, and says whether the path is to be taken as a directory. */
export function checkTrackable(
  wanted: Wanted,
  own: OwnFiles,
  path: Path,
  followLink: boolean,
): boolean {
  const refuse = (why: string, hint: string): DotError =>
    new DotError("not-trackable", `${path}: ${why}`, hint);
  const stats = lstat(path);
  if (!stats) throw new DotError("ENOENT", `${path}: no such file or directory`, "check the path");

  const isKnown = wanted.entries.has(path) || wanted.directories.has(path);
  const leadsOn = followLink || wanted.directories.has(path) || path === "~";
  const isDirectory = (leadsOn ? stat(path) : stats)?.isDirectory() ?? false;
  const real = isDirectory ? realPath(path) : realLocation(path);
  if (isDirectory && (real === "~" || isWithin(expand("~"), expand(real)))) {
    throw refuse("all of home cannot be tracked", "name files in it; `dot discover` suggests some");
  }
  const ownFile = isKnown ? undefined : own.describe(real);
  if (ownFile)
    throw refuse(`it is ${ownFile}`, "track the files that programs read, not dot's own");
  if (path.split("/").slice(1).some(isNeverManaged)) {
    throw refuse("VCS data, swap and backup files are never managed", "give it another name");
  }
  if (!isDirectory && !stats.isFile() && !stats.isSymbolicLink()) {
    throw refuse(
      "it is a socket, FIFO or device",
      "only files, links and directories can be tracked",
    );
  }
  return isDirectory;
}

/** What a directory holds that can be tracked. */
export function filesBelow(
  root: Path,
  own: OwnFiles,
  ignores: (path: Path, isDirectory: boolean) => boolean,
): Tree {
  const real = realPath(root);
  const isInRepo = own.repoAt(real) !== undefined;
  return walk(root, (relative, name, isDirectory) => {
    if (isNeverManaged(name) || ignores(joinPath(root, relative), isDirectory)) return true;
    if (!isDirectory && isScratchFile(joinPath(root, relative))) return true;
    return !isInRepo && own.describe(joinPath(real, relative)) !== undefined;
  });
}

/**
 * The directories of a tree that hold nothing to track. git would not bring them to other hosts.
 */
export function emptyDirectories(root: Path, { files, directories, unreadable }: Tree): Path[] {
  const at = (relative: string): Path => joinPath(root, relative);
  const filled = new Set([...files, ...directories].map((it) => parentOf(at(it))));
  for (const { relative } of unreadable) filled.add(at(relative));
  // Below the root, a directory that holds only ignored files is left for its program to create.
  const isEmpty = (path: Path): boolean => path === root || listNames(path).length === 0;
  return [root, ...directories.map(at)].filter((path) => !filled.has(path) && isEmpty(path));
}

/** Sources are encrypted from their targets, so one without a target would stay plain. */
export function requireDeployed(wanted: Wanted, root: Path): void {
  const absent = [...wanted.entries.keys()].find((path) => isWithin(path, root) && !lstat(path));
  if (absent === undefined) return;
  const message = `${absent} is in the repo but not on disk, so it cannot be encrypted`;
  throw new DotError("conversion", message, `run \`dot apply ${shellPath(root)}\` first`);
}

export function warnOfCase(reporter: Reporter, wanted: Wanted, taken: Iterable<Path>): void {
  const byFolded = new Map<string, Path>();
  for (const path of new Set([...wanted.entries.keys(), ...taken])) {
    const twin = byFolded.get(foldName(path));
    byFolded.set(foldName(path), path);
    if (twin === undefined || wanted.entries.has(path)) continue;
    reporter.warn(
      `${twin} and ${path} differ only in case or in how an accent is stored, and will collide on macOS`,
    );
  }
}

/** Chooses a repo for a new path: the one with its nearest neighbours, else the first. */
export class RepoPicker {
  #byDirectory: Map<Path, string> | undefined;

  constructor(
    private readonly wanted: Wanted,
    private readonly repos: readonly OpenRepo[],
  ) {}

  /** Undefined where no repo is meant for such a path. */
  repoFor(path: Path): string | undefined {
    const owner = this.wanted.entries.get(path)?.repo;
    if (owner !== undefined) return owner;
    const holders = this.repos.filter(({ repo }) => isWithin(path, repo.target));
    const fitting =
      holders.length > 0 ? holders : this.repos.filter(({ repo }) => repo.target === "~");
    const names = fitting.map(({ repo }) => repo.name);
    if (names.length <= 1) return names[0];
    const nearest = [path, ...ancestorsOf(path)]
      .map((above) => this.wanted.trackedDirectories.get(above) ?? this.#directories().get(above))
      .find((name) => name !== undefined && names.includes(name));
    return nearest ?? names[0];
  }

  #directories(): Map<Path, string> {
    if (this.#byDirectory) return this.#byDirectory;
    const found = new Map<Path, string>();
    for (const { repo, contents } of this.repos) {
      const parents = contents.entries.flatMap(({ target }) => ancestorsOf(target));
      for (const parent of parents) if (!found.has(parent)) found.set(parent, repo.name);
    }
    this.#byDirectory = found;
    return found;
  }
}
