import type { Stats } from "node:fs";
import { lstat, stat } from "../../disk/read.js";
import type { Base } from "../../model/finding.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { SymlinkSnapshot } from "../../model/snapshot.js";

// Moving home, a repo or a disk leaves links that name the old place. Their text tells them from
// links that the user made, so they are known in any ledger, and without one.

/** Whether a link names `source` in a place where that was before. */
export function namesFormerPlace(
  path: Path,
  link: SymlinkSnapshot,
  source: Path,
  base: Base | undefined,
): boolean {
  if (base && base.method !== "symlink") return false;
  if (source.startsWith("~/") && `/${link.to}`.endsWith(source.slice(1))) {
    if (base || !reachedBy(path)) return true;
  }
  return base !== undefined && nameOf(link.to) === nameOf(source) && !reachedBy(path);
}

/** Whether a link names a directory of a repo in a place where home was before. */
export function namesFormerRepo(link: SymlinkSnapshot, repos: readonly Repo[]): boolean {
  const text = `/${link.to}`;
  return repos.some(({ path }) => {
    const tail = `${path.slice(1)}/`;
    const at = path.startsWith("~/") ? text.lastIndexOf(tail) : -1;
    return at >= 0 && lstat(joinPath(path, text.slice(at + tail.length)))?.isDirectory();
  });
}

/** What a link leads to, if that can be reached. A former home may belong to another user by now. */
export function reachedBy(path: Path): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}
