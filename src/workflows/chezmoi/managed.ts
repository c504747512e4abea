import type { Context } from "../../engine/context.js";
import type { ListedTarget, TargetType } from "../../layouts/tool-view.js";
import { toProblem } from "../../model/errors.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { listNames, lstat, type Stats } from "../../system/read.js";
import { readListing, scopeOf } from "./listing.js";
import type { Viewed } from "./repo.js";
import { type TypeLists, typeFilter } from "./type-filter.js";

export interface ListOptions extends TypeLists {
  readonly paths?: readonly string[] | undefined;
}

export interface ManagedTarget extends ListedTarget {
  readonly absolute: string;
  readonly sourceAbsolute: string;
}

export async function managed(
  context: Context,
  viewed: Viewed,
  options: ListOptions,
): Promise<ManagedTarget[]> {
  const [passes, scope] = [typeFilter(options), scopeOf(viewed.view, options.paths ?? [])];
  const { targets } = await readListing(context, viewed);
  return [...targets.values()]
    .filter((it) => passes(it) && scope.some((path) => isWithin(it.target, path)))
    .map((it) => ({ ...it, absolute: expand(it.target), sourceAbsolute: expand(it.source) }));
}

/** What lies in managed directories, and is neither managed nor ignored. No other directory is entered. */
export async function unmanaged(
  context: Context,
  viewed: Viewed,
  options: ListOptions,
): Promise<Path[]> {
  const [passes, scope] = [typeFilter(options), scopeOf(viewed.view, options.paths ?? [])];
  const { targets, isIgnored } = await readListing(context, viewed);
  const found = new Set<Path>();
  const visit = (path: Path): void => {
    try {
      const isTop = path === viewed.view.destination;
      const stats = lstat(path);
      if (!stats && !isTop) context.reporter.warn(`${path} does not exist`);
      if (!isTop && isIgnored(path)) return;
      const types = stats ? typesOf(stats) : [];
      if (!isTop && !targets.has(path)) {
        if (passes({ sourceTypes: types, targetTypes: types })) found.add(path);
      } else if (isTop || (stats?.isDirectory() && !targets.get(path)?.isOpaque)) {
        for (const name of listNames(path)) visit(joinPath(path, name));
      }
    } catch (error) {
      context.reporter.warn(toProblem(error, path).message);
    }
  };
  for (const path of scope) visit(path);
  return [...found];
}

function typesOf(stats: Stats): TargetType[] {
  if (stats.isDirectory()) return ["dirs"];
  if (stats.isSymbolicLink()) return ["symlinks"];
  return stats.isFile() ? ["files"] : [];
}
