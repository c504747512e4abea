import { joinPath, type Path } from "../model/paths.js";
import { type Repo, sourceRoot } from "../model/repo.js";
import { PACKAGE_LISTS } from "./detect.js";
import { cannotEdit } from "./errors.js";
import { excludeOwnFiles } from "./exclude-own-files.js";
import type { Layout, LayoutContext, LayoutResult, RepoContents } from "./layout.js";

/** Reads a repo through its layout, and adds what holds for every layout. */
export async function readRepo(
  layout: Layout,
  repo: Repo,
  context: LayoutContext,
): Promise<RepoContents> {
  const result = await layout.read(repo, context);
  const contents = excludeOwnFiles({ ...defaults(repo, result, context), ...result }, repo.path);
  if (layout.storesModes) return contents;
  return (await import("./modes-file.js")).withModesFile(contents, repo);
}

/** Where the repo's manifest is, or may be. */
export function manifestPlaces(layout: Layout, repo: Repo): Path[] {
  return repo.config ? [repo.config] : (layout.manifestPlaces?.(repo) ?? []);
}

/** The directory that holds all of a repo's package lists. */
export function packageListsDirectory(layout: Layout, repo: Repo): Path {
  return joinPath(sourceRoot(repo), layout.packageLists?.directory ?? PACKAGE_LISTS);
}

function defaults(repo: Repo, { entries }: LayoutResult, { profile }: LayoutContext): RepoContents {
  return {
    entries,
    unknown: [],
    trackedDirectories: [],
    directoryModes: new Map(),
    profile: profile.name,
    profiles: [],
    manifest: null,
    configFiles: [],
    warnings: [],
    ignores: () => false,
    sources: () => entries.flatMap(({ source }) => source ?? []),
    edit: () => Promise.reject(cannotEdit(repo)),
  };
}
