import { isWithin, joinPath, nameOf, type Path, parentOf, relativePath } from "../model/paths.js";
import { isBare } from "../model/repo.js";
import { toPath } from "../system/home.js";
import { lstat, readBytes, realPath, stat } from "../system/read.js";
import { readConfig } from "../text/encoding.js";
import { bareRepoOf, knownRepos, repoOfSource } from "./known-repos.js";

// Finds checkouts by reading the disk. Every command does this, so no process is started.

/** Finds the top of the git checkout that holds a directory, and remembers its answers. */
export function checkoutFinder(): (directory: Path | undefined) => Path | undefined {
  const known = new Map<Path, Path | undefined>();
  const find = (directory: Path | undefined): Path | undefined => {
    if (directory === undefined) return undefined;
    if (!known.has(directory)) {
      known.set(directory, isCheckout(directory) ? directory : find(parentOf(directory)));
    }
    return known.get(directory);
  };
  return find;
}

/** For each checkout, its sources by the name that git has for them. */
export function byCheckout(sources: readonly Path[]): Map<Path, Map<string, Path>> {
  const checkoutOf = checkoutFinder();
  const realDirectories = new Map<Path, Path>();
  const groups = new Map<Path, Map<string, Path>>();
  const repos = knownRepos();
  const hasBare = repos.some(isBare);
  for (const source of sources) {
    const directory = parentOf(source) ?? source;
    const owner = hasBare ? repoOfSource(source, repos) : undefined;
    const workTree = owner && isBare(owner) ? owner.target : undefined;
    const real = workTree ? directory : (realDirectories.get(directory) ?? realPath(directory));
    realDirectories.set(directory, real);
    const top = workTree ?? checkoutOf(real);
    if (top === undefined) continue;
    const name = relativePath(joinPath(real, nameOf(source)), top);
    groups.set(top, (groups.get(top) ?? new Map<string, Path>()).set(name, source));
  }
  return groups;
}

export function isCheckout(directory: Path): boolean {
  return lstat(joinPath(directory, ".git")) !== undefined;
}

/** The submodules of a checkout that are present, at any depth, parents first. */
export function findSubmodules(top: Path): Path[] {
  const declared = readConfig(joinPath(top, ".gitmodules"))?.text ?? "";
  return [...declared.matchAll(/^\s*path\s*=\s*"?(.+?)"?\s*$/gm)]
    .map(([, relative = ""]) => realPath(joinPath(top, relative)))
    .filter((path) => path !== top && isWithin(path, top) && isCheckout(path))
    .flatMap((path) => [path, ...findSubmodules(path)]);
}

/**
 * A checkout's git directory. In a submodule or a second working tree, `.git` is a file that names
 * it.
 */
export function gitDirectory(top: Path): Path {
  const path = bareRepoOf(top)?.path ?? joinPath(top, ".git");
  if (!stat(path)?.isFile()) return path;
  const named = /^gitdir: (.+)/.exec(readBytes(path).toString())?.[1];
  return named ? toPath(named, top) : path;
}

/**
 * A file in the git directory where dot keeps data about one checkout. It is moved and deleted with
 * the checkout.
 */
export function dotFile(top: Path, name = ""): Path {
  return joinPath(joinPath(gitDirectory(top), "dot"), name);
}
