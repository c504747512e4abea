import { untrusted } from "../../layouts/trust.js";
import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import type { Base, Finding } from "../../model/finding.js";
import type { PathScope } from "../../model/path-scope.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { ABSENT } from "../../model/snapshot.js";
import { listNames, lstat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";

/**
 * A leftover for each file that a manifest or a `blank` entry wants absent. A path that has a base,
 * or that a repo wants, is classified elsewhere.
 */
export function findBanned(
  { inspector }: Context,
  wanted: Wanted,
  bases: ReadonlyMap<Path, Base>,
  scope: PathScope,
  blank: ReadonlyMap<Path, Entry>,
): Finding[] {
  const toFinding = (repo: Repo, path: Path): Finding => {
    try {
      if (!repo.trusted) throw untrusted(repo, `deleting ${path}`);
      const onDisk = inspector.snapshot(path);
      const sides = { onDisk, actual: onDisk, wanted: ABSENT, source: ABSENT };
      return {
        path,
        state: "leftover",
        repo: repo.name,
        isBanned: true,
        linkKind: "none",
        ...sides,
      };
    } catch (error) {
      return errorFinding(path, toProblem(error, path), repo.name);
    }
  };
  const isFree = (path: Path): boolean =>
    (blank.has(path) || !wanted.entries.has(path)) &&
    !bases.has(path) &&
    !wanted.directories.has(path) &&
    !wanted.own.describe(inspector.locate(path));

  return wanted.open.flatMap(({ repo, contents }) =>
    [...blank.values()]
      .flatMap((entry) => (entry.repo === repo.name ? entry.target : []))
      .concat(contents.absent ?? [])
      .filter((root) => scope.touches(root))
      .flatMap((root) => (repo.trusted ? endsAt(root) : [root].filter(lstat)))
      .filter((path) => scope.has(path) && isFree(path))
      .map((path) => toFinding(repo, path)),
  );
}

/** The files and empty directories at and below a path. */
function endsAt(root: Path): Path[] {
  const stats = lstat(root);
  if (!stats?.isDirectory()) return stats ? [root] : [];
  const { files, directories, unreadable } = walk(root, () => false);
  const isEmpty = (relative: string): boolean =>
    !unreadable.some((it) => it.relative === relative) &&
    listNames(joinPath(root, relative)).length === 0;
  return [...files, ...["", ...directories].filter(isEmpty)].map((relative) =>
    joinPath(root, relative),
  );
}
