import { DotError, type Problem } from "../../model/errors.js";
import { joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { emptySubmodules } from "../submodules.js";
import { type PathMapping, type Place, PROFILES } from "./path-mapping.js";

/** A file or directory of the repo that stands for a target. */
export interface Source extends Place {
  readonly path: Path;
}

export interface SourceTree {
  readonly files: readonly Source[];
  readonly directories: readonly Source[];
  /** Directories whose content is unknown. */
  readonly gaps: readonly (Place & { readonly problem: Problem })[];
  /** Every file of the repo, deployed or not, relative to it. */
  readonly names: readonly string[];
  /** What lies under `_templates`, `_packages` and `_setup`. */
  readonly supporting: readonly Path[];
  /** The profiles that have a directory of variants or of package lists. */
  readonly profiles: readonly string[];
  readonly warnings: readonly string[];
}

const SUPPORTING = /^_(?:templates|packages|setup)\//;
const PROFILE = /^_(?:profiles|packages)\/([^/]+)$/;
const AREA = /^(?:_profiles\/[^/]+|(?:_profiles\/[^/]+\/)?_(?:root|home))$/;

/**
 * Lists the repo's sources. It reads only directories, and calls neither `open` nor `stat` on a
 * file.
 */
export function readTree(repo: Repo, names: PathMapping): SourceTree {
  // The default repo is read before it is made.
  const tree = lstat(repo.path)
    ? walk(repo.path)
    : { files: [], directories: [], skipped: [], unreadable: [] };
  const unreadableRoot = tree.unreadable.find(({ relative }) => relative === "");
  if (unreadableRoot) throw DotError.from(unreadableRoot.problem);

  const sourcesAt = (relatives: readonly string[], isFile: boolean): Source[] => {
    const sources: Source[] = [];
    for (const relative of relatives) {
      const place = names.placeOf(relative);
      if (place && !(isFile && isArea(relative)))
        sources.push({
          key: place.key,
          profile: place.profile,
          path: joinPath(repo.path, relative),
        });
    }
    return sources;
  };
  const submodules = emptySubmodules(repo.path).map(({ source, problem }) => ({
    relative: relativePath(source, repo.path),
    problem,
  }));
  const gaps = [...tree.unreadable, ...submodules];
  return {
    files: sourcesAt(tree.files, true),
    directories: sourcesAt(tree.directories, false),
    gaps: gaps.flatMap(({ relative, problem }) => {
      const place = names.placeOf(relative === PROFILES ? "_home" : relative);
      return place ? [{ ...place, problem }] : [];
    }),
    names: tree.files,
    supporting: tree.files
      .filter((relative) => relative[0] === "_" && SUPPORTING.test(relative))
      .map((relative) => joinPath(repo.path, relative)),
    profiles: tree.directories.flatMap((relative) => PROFILE.exec(relative)?.[1] ?? []),
    warnings: tree.skipped.map(
      ({ relative, reason }) => `${joinPath(repo.path, relative)} is skipped: ${reason}`,
    ),
  };
}

/** A file such as `_profiles/README` would stand for the whole target directory. */
function isArea(relative: string): boolean {
  return relative[0] === "_" && AREA.test(relative);
}
