import type { Base } from "../../model/finding.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { SymlinkSnapshot } from "../../model/snapshot.js";
import { lstat, type Stats, stat } from "../../system/read.js";

// Moving home, a repo or a disk leaves links that name the old place. dot tells them from the
// user's own links by their text, so this works with any ledger, or none.

/** Whether a link names a former location of `source`. */
export function linksToFormerSource(
  path: Path,
  link: SymlinkSnapshot,
  source: Path,
  base: Base | undefined,
): boolean {
  if (base && base.method !== "symlink") return false;
  if (source.startsWith("~/") && `/${link.to}`.endsWith(source.slice(1))) {
    if (base || !tryStat(path)) return true;
  }
  return base !== undefined && nameOf(link.to) === nameOf(source) && !tryStat(path);
}

/** Whether a link names a directory of a repo under a former location of home. */
export function linksToFormerRepo(link: SymlinkSnapshot, repos: readonly Repo[]): boolean {
  const text = `/${link.to}`;
  return repos.some(({ path }) => {
    const tail = `${path.slice(1)}/`;
    const at = path.startsWith("~/") ? text.lastIndexOf(tail) : -1;
    return at >= 0 && lstat(joinPath(path, text.slice(at + tail.length)))?.isDirectory();
  });
}

/** What a link leads to, if that can be reached. A former home may belong to another user by now. */
export function tryStat(path: Path): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}
