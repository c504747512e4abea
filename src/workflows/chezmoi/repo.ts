import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { findRepo, openRepoNamed } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import {
  configPlace,
  findConfig,
  findConfigTemplate,
  sourceRoot,
  usualPlace,
} from "../../layouts/chezmoi/locate.js";
import type { ToolView } from "../../layouts/tool-view.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { isDirectory, realPath } from "../../system/read.js";
import { addRepo } from "../repo/add.js";
import { readUnmadeRepo } from "../repo/default-repo.js";

export interface RepoChoice {
  readonly repo?: string | undefined;
  /** The repo's directory, which dot need not know yet. */
  readonly source?: string | undefined;
}

/** A chezmoi repo that has been read, beside all other repos. */
export interface Viewed {
  readonly repo: Repo;
  readonly wanted: Wanted;
  readonly view: ToolView;
}

export function isChezmoi({ layout }: Repo): boolean {
  return layout === "chezmoi";
}

/** chezmoi's source directory, if there is one. */
export function findSourceDirectory(): Path | undefined {
  const path = usualPlace();
  return isDirectory(path) ? realPath(path) : undefined;
}

/**
 * The repo that chezmoi would work on. One that dot does not know is added: for good if the command
 * `changes` files, so that `undo` works, and otherwise only for this run.
 */
export async function chooseRepo(
  context: Context,
  { repo: name, source }: RepoChoice,
  changes: boolean,
): Promise<Repo | undefined> {
  const path = source === undefined ? findSourceDirectory() : realPath(resolveTypedPath(source));
  const atPath = context.repos.find((it) => realPath(it.path) === path);
  if (source === undefined) {
    if (name !== undefined) return requireChezmoi(findRepo(context, name));
    const [only, second] = context.repos.filter(isChezmoi);
    if (only && !second) return only;
    if (second && !(atPath && isChezmoi(atPath)))
      throw new DotError("usage", "there are several chezmoi repos", "name one with --repo");
  }
  if (atPath) return requireChezmoi(atPath);
  if (path === undefined) return undefined;
  context.dryRun ||= !changes;
  const { repo } = await addRepo(context, path, { layout: "chezmoi" });
  if (!context.dryRun) context.reporter.note(`added ${repo.path} as the repo ${repo.name}`);
  return repo;
}

/** Found without reading it, so that a broken config can be seen and edited. */
export function configFileOf(repo: Repo | undefined): Path {
  return (
    repo?.config ?? findConfig() ?? configPlace(repo && findConfigTemplate(sourceRoot(repo.path)))
  );
}

export function noRepo(): DotError {
  return new DotError(
    "no-repo",
    `there is no chezmoi repo at ${usualPlace()}, and dot knows of none`,
    "`dot init <url>` clones yours; `dot repo add <path>` uses one that is here",
  );
}

export async function viewRepo(context: Context, repo: Repo): Promise<Viewed> {
  const wanted = await Wanted.read(context);
  const view = await openRepoNamed(wanted.open, repo.name)?.contents.view?.();
  if (view) return { repo, wanted, view };
  const lost = wanted.lost.find((it) => it.repo.name === repo.name);
  throw lost ? DotError.from(lost.problem) : noRepo();
}

/** Without a repo, templates still have this host's facts and config. */
export async function viewWithoutRepo(context: Context): Promise<Omit<Viewed, "wanted">> {
  const place = { path: usualPlace(), layout: "chezmoi", trusted: false } as const;
  const { repo, contents } = await readUnmadeRepo(context, "chezmoi", place);
  const view = await contents.view?.();
  if (view) return { repo, view };
  throw noRepo();
}

function requireChezmoi(repo: Repo): Repo {
  if (isChezmoi(repo)) return repo;
  throw new DotError(
    "usage",
    `the repo ${repo.name} has the layout ${repo.layout}, and not chezmoi's`,
    `if it is chezmoi's, run \`dot repo add ${shellPath(repo.path)} --layout chezmoi\``,
  );
}
