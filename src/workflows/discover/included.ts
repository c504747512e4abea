import type { App } from "../../apps/app.js";
import { followIncludes, type Included } from "../../apps/includes/follow.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { compileMatcher } from "../../layouts/gitignore.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { isDirectory, realPath } from "../../system/read.js";
import { isNeverManaged, walk } from "../../system/walk.js";

/** What a program's files at these paths load from elsewhere, and no repo manages or ignores. */
export function unmanagedIncludes(
  { includes, leaveOut = [] }: App,
  paths: readonly Path[],
  wanted: Wanted,
): Included {
  if (!includes) return { files: [], installed: [] };
  const starts = paths.flatMap((path) => {
    if (!isDirectory(path)) return [path];
    const isLeftOut = compileMatcher(leaveOut, path);
    const tree = walk(
      path,
      (relative, name, isFolder) => isNeverManaged(name) || isLeftOut(relative, isFolder),
    );
    return tree.files.map((relative) => joinPath(path, relative));
  });
  const isOwn = (path: Path): boolean => wanted.own.describe(realPath(path)) !== undefined;
  const { files, installed } = followIncludes(includes, starts, isOwn);
  const isSettled = (path: Path): boolean =>
    wanted.entries.has(path) ||
    wanted.ignores(path) ||
    isOwn(path) ||
    paths.some((it) => isWithin(path, it));
  return {
    files: files.filter((path) => !isSettled(path)),
    installed: installed.filter((path) => !wanted.directories.has(path)),
  };
}
