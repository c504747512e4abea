import type { Context } from "../../engine/context.js";
import { type Candidate, candidateRepos } from "../../layouts/find-repos.js";
import { findForeignTool } from "../../layouts/foreign-tools.js";
import { recogniseLayout } from "../../layouts/registry.js";
import { toProblem } from "../../model/errors.js";
import { comparePaths, isWithin, joinPath, type Path } from "../../model/paths.js";
import { isBare, type LayoutName, type Method } from "../../model/repo.js";
import { lstat, realPath, stat } from "../../system/read.js";
import { walk } from "../../system/walk.js";

export interface Discovered extends Candidate {
  readonly layout: LayoutName;
  /** The tool that it belongs to, if dot cannot read its repos. `repo add` then needs `--layout`. */
  readonly foreignTool: string | null;
  /** How home is already linked to it, where `repo add` would have to be told. */
  readonly method: Method | null;
  /** Its name, if it has been added. */
  readonly name: string | null;
}

/** Finds repos of dotfiles in the usual places. It runs nothing of theirs and changes nothing. */
export async function discoverRepos({
  repos,
  reporter,
}: Pick<Context, "repos" | "reporter">): Promise<Discovered[]> {
  const candidates = candidateRepos().sort((a, b) => comparePaths(a.path, b.path));
  const found: Discovered[] = [];
  for (const { path, sign } of candidates) {
    if (found.some((outer) => isWithin(path, outer.path))) continue;
    const known = repos.find((repo) => isWithin(realPath(repo.path), path));
    try {
      const layout = known?.layout ?? (await recogniseLayout(path, null));
      const method = known || isBare({ layout }) ? (known?.method ?? null) : methodInUse(path);
      const foreignTool = known ? null : (findForeignTool(path, layout)?.name ?? null);
      found.push({ path, sign, layout, foreignTool, method, name: known?.name ?? null });
    } catch (error) {
      reporter.warn(toProblem(error, path).message);
    }
  }
  return found;
}

/** Whether home's files are already links to the repo's files. */
function methodInUse(repo: Path): Method | null {
  for (const file of walk(repo).files) {
    const [source, target] = [joinPath(repo, file), joinPath("~", file)];
    const there = stat(target);
    const here = there && lstat(source);
    if (!here || there.ino !== here.ino || there.dev !== here.dev) continue;
    return realPath(target) === source ? "symlink" : "hardlink";
  }
  return null;
}
