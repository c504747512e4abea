import { loadBytes } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { notManaged, resolveTarget, resolveTypedPath } from "../../engine/resolve-path.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import type { ListedTarget, TargetType, ToolListing, ToolView } from "../../layouts/tool-view.js";
import type { DownloadOrigin } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { comparePaths, isWithin, joinPath, type Path } from "../../model/paths.js";
import { isDirectory, listNames } from "../../system/read.js";
import type { Viewed } from "./repo.js";

export interface Listing extends Pick<ToolListing, "isIgnored"> {
  readonly targets: ReadonlyMap<Path, ListedTarget>;
  /** Where it cannot be told what the downloads hold. */
  readonly unknown: readonly Path[];
}

/** The repo's own targets, and what its downloads hold. Nothing is downloaded for that. */
export async function readListing(context: Context, viewed: Viewed): Promise<Listing> {
  const { repo, wanted, view } = viewed;
  const listing = await view.list();
  const targets = new Map(listing.targets.map((it) => [it.target, it]));
  const contents = openRepoNamed(wanted.open, repo.name)?.contents;
  const { entries = [], directories = [], trackedDirectories = [], unknown = [] } = contents ?? {};
  for (const { path, problem } of unknown) {
    const root = targets.get(path);
    context.reporter.warn(`${problem.message}; ${problem.hint}`);
    if (root?.isImplied) targets.set(path, { ...root, isOpaque: true });
  }

  const isFree = (path: Path): boolean => targets.get(path)?.isImplied ?? true;
  for (const path of directories) {
    if (!targets.has(path)) targets.set(path, downloaded(view, path, "dirs"));
  }
  for (const { target, origin } of entries) {
    if (origin.type !== "download" || !isFree(target)) continue;
    const listed = downloaded(view, target, origin.content.kind === "file" ? "files" : "symlinks");
    targets.set(target, { ...listed, read: () => readDownloaded(context, origin) });
  }
  const strays = trackedDirectories
    .filter((path) => isFree(path) && isDirectory(path))
    .flatMap((path) => listNames(path).map((name) => joinPath(path, name)))
    .filter((path) => !targets.has(path) && !listing.isIgnored(path));
  for (const path of strays)
    targets.set(path, { ...downloaded(view, path, "remove"), targetTypes: ["remove"] });
  return { targets, isIgnored: listing.isIgnored, unknown: unknown.map(({ path }) => path) };
}

export function downloaded({ root }: ToolView, target: Path, type: TargetType): ListedTarget {
  const types = [type, "externals" as const];
  return { target, source: root, sourceTypes: types, targetTypes: types, isImplied: true };
}

async function readDownloaded({ ledger }: Context, { content }: DownloadOrigin): Promise<Buffer> {
  return content.kind === "symlink" ? Buffer.from(`${content.to}\n`) : loadBytes(ledger, content);
}

/** The targets that the user has named, in order and once each, as chezmoi takes them. */
export function findTargets(
  context: Context,
  { wanted }: Viewed,
  { targets }: Listing,
  typed: readonly string[],
): ListedTarget[] {
  const found = typed.map((word) => {
    const path = resolveTypedPath(word);
    const listed = targets.get(path) ?? targets.get(resolveTarget(context, wanted, word));
    if (!listed) throw notManaged(path);
    return listed;
  });
  return [...new Set(found)].sort((a, b) => comparePaths(a.target, b.target));
}

/** The typed paths; without any, the whole destination. */
export function scopeOf({ destination }: ToolView, typed: readonly string[]): Path[] {
  const paths = typed.map(resolveTypedPath);
  const outside = paths.find((path) => !isWithin(path, destination));
  if (outside === undefined) return paths.length > 0 ? paths : [destination];
  throw new DotError("usage", `${outside} is not in ${destination}`, "name a path below it");
}
