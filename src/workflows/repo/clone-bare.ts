import type { Context } from "../../engine/context.js";
import { committedNames, makeBare, urlOfGitDirectory } from "../../git/bare/clone.js";
import { withoutCredentials } from "../../git/messages.js";
import { MIRROR_MARKS } from "../../layouts/detect.js";
import { hasYadmMarks, usualRepo } from "../../layouts/yadm/locate.js";
import { DotError } from "../../model/errors.js";
import { type Path, withSuffix } from "../../model/paths.js";
import { isBare, type LayoutName, type Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { removeTree } from "../../system/files.js";
import { toPath } from "../../system/home.js";
import { lstat, realPath } from "../../system/read.js";
import { type Added, addRepo, type RepoOptions } from "./add.js";

/** The layout of a fresh clone, if that is to be a bare repo. */
export function bareLayoutOf(clone: Path, layout: LayoutName | undefined): LayoutName | undefined {
  if (layout) return isBare({ layout }) ? layout : undefined;
  const names = committedNames(clone);
  const isMirror = names.some((name) => MIRROR_MARKS.includes(name.replace(/\/.*/s, "")));
  return hasYadmMarks(names) && !isMirror ? "yadm" : undefined;
}

/**
 * Makes a bare repo of a clone without files, where its tool looks for it, and adds it. `lost` is
 * the repo that it restores. `apply` writes the files.
 */
export async function addAsBare(
  context: Context,
  { clone, url, lost }: { clone: Path; url: string; lost: Repo | undefined },
  options: RepoOptions,
): Promise<Added> {
  const isYadm = options.layout === "yadm";
  const path = lost?.path ?? realPath(isYadm ? usualRepo() : withSuffix(clone, ".git"));
  if (lstat(path) && !lost) {
    removeTree(clone);
    if (urlOfGitDirectory(path) === withoutCredentials(url)) return addRepo(context, path, options);
    throw new DotError(
      "in-the-way",
      `${path} is there already, and is no clone of ${withoutCredentials(url)}`,
      `\`dot repo add ${shellPath(path)}\` uses it as it is; or move it away`,
    );
  }
  const workTree = lost?.target ?? toPath(options.target ?? "~");
  makeBare(
    clone,
    path,
    workTree,
    isYadm ? { "yadm.managed": "true", "core.sharedRepository": "0600" } : {},
  );
  try {
    return await addRepo(context, path, options);
  } catch (error) {
    if (!context.repos.some((repo) => repo.path === path)) removeTree(path);
    throw error;
  }
}
