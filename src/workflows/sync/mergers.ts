import type { MergerFor } from "../../git/merge-file.js";
import { MODES_FILE } from "../../layouts/detect.js";
import type { Layout } from "../../layouts/layout.js";
import { manifestPlaces, packageListsDirectory } from "../../layouts/read-repo.js";
import { isWithin, joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { mergeLists } from "../../packages/merge-list.js";

/** Several hosts write these files at once, so they are merged by their meaning and not by their lines. */
export async function mergersFor(layout: Layout, repo: Repo): Promise<MergerFor> {
  const mergeManifest = await layout.manifestMerger?.();
  const lists = packageListsDirectory(layout, repo);
  return (path) => {
    if (mergeManifest && manifestPlaces(layout, repo).includes(path)) return mergeManifest;
    if (path === joinPath(repo.path, MODES_FILE)) return mergeLists;
    return isWithin(path, lists) && path.endsWith(".txt") ? mergeLists : undefined;
  };
}
