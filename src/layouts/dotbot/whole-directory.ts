import { isWithin, nameOf, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { places } from "../../system/places.js";
import { lstat } from "../../system/read.js";
import { isNeverManaged, walk } from "../../system/walk.js";

/** Whether all that a directory holds may move into the repo. */
export function canLinkWhole(repo: Repo, directory: Path): boolean {
  const own = [repo.path, places().state, places().identity];
  if (own.some((it) => isWithin(it, directory)) || !lstat(directory)?.isDirectory()) return false;
  const { files, directories, skipped, unreadable } = walk(directory, () => false);
  const holdsCheckout = directories.some((it) => isNeverManaged(nameOf(it)));
  return files.length > 0 && skipped.length + unreadable.length === 0 && !holdsCheckout;
}

/** Whether the glob `<directory>/**` is sure to take this file. */
export function isVisibleFile(file: Path, directory: Path): boolean {
  return !/(?:^|\/)\./.test(relativePath(file, directory)) && !lstat(file)?.isSymbolicLink();
}
