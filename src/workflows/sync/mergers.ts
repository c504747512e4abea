import { mergeLists } from "../../catalog/packages/merge-list.js";
import type { MergerFor } from "../../git/merge-file.js";
import { MANIFEST } from "../../layouts/mirror/manifest.js";
import { mergeManifests } from "../../layouts/mirror/merge-manifest.js";
import { MODE_NOTES } from "../../layouts/signs.js";
import { isWithin, joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { packageListsDirectory } from "./committable.js";

/** Files that dot writes for several hosts at once are merged by what they say, not by their lines. */
export function mergersOf(repo: Repo): MergerFor {
  const lists = packageListsDirectory(repo);
  return (path) => {
    if (path === joinPath(repo.path, MANIFEST)) return mergeManifests;
    if (path === joinPath(repo.path, MODE_NOTES)) return mergeLists;
    return isWithin(path, lists) && path.endsWith(".txt") ? mergeLists : undefined;
  };
}
