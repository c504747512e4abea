import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { openRepos } from "../../engine/wanted/open-repos.js";
import { fillIndex } from "../../git/bare/index-file.js";
import { readOnlyGit } from "../../git/checkout.js";
import { findForeignTool, foreignRepo } from "../../layouts/foreign-tools.js";
import type { RepoContents } from "../../layouts/layout.js";
import { loadLayout, recogniseLayout } from "../../layouts/registry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path, relativePath } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import { isBare, type LayoutName, type Method, type Repo } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import { toPath } from "../../system/home.js";
import { isDirectory, realPath, stat } from "../../system/read.js";
import { repoChange } from "./change.js";
import { checkPlace, checkWorkTree } from "./checks.js";
import { nameFor } from "./name.js";

export interface RepoOptions {
  readonly name?: string | undefined;
  readonly method?: Method | undefined;
  readonly target?: string | undefined;
  readonly layout?: LayoutName | undefined;
  readonly configs?: readonly string[] | undefined;
  readonly packages?: readonly string[] | undefined;
  readonly profile?: string | undefined;
  /** The profile may be one that the repo does not define yet. */
  readonly allowsNewProfile?: boolean | undefined;
  readonly trust?: boolean | undefined;
}

export interface Added extends Result {
  readonly repo: Repo;
  /** Whether it has commands to run, and questions that this host has not answered. */
  readonly asks: { readonly trust: boolean; readonly answers: boolean };
}

/** Registers a directory as a repo, or changes the options of one that is. No target changes. */
export async function addRepo(
  context: Context,
  typed: string,
  options: RepoOptions,
): Promise<Added> {
  const path = realPath(resolveTypedPath(typed));
  if (!isDirectory(path)) {
    throw new DotError(
      "no-such-repo",
      `${path} is not a directory`,
      "name the directory that holds your dotfiles",
    );
  }
  // Read once before anything is stored, so that a repo that cannot be read is never registered.
  const draft = await describeRepo(context, path, options);
  const contents = await checkReadable(context, draft, options);
  const asks = {
    trust: !draft.trusted && contents.some((it) => it.needsTrust?.().length),
    answers: contents.some((it) => it.questions?.().some(({ isOpen }) => isOpen)),
  };
  return context.exclusive(async () => {
    const repo = await describeRepo(context, path, options);
    const before = context.repos.find(({ name }) => name === repo.name) ?? null;
    const isSame =
      before !== null &&
      Object.entries(repo).every(
        ([key, value]) => String(before[key as keyof Repo]) === String(value),
      );
    const changes = isSame ? [] : [repoChange(before ? "update" : "add", before, repo)];
    const result = await executePlan(context, { changes, skipped: [], atomic: true });
    if (context.dryRun) context.overrideRepos(withRepo(context.repos, repo));
    else if (isBare(repo)) fillIndex(readOnlyGit(repo.target));
    return { ...result, repo, asks };
  });
}

async function describeRepo(context: Context, path: Path, options: RepoOptions): Promise<Repo> {
  const { repos } = context;
  const known = repos.find((repo) => realPath(repo.path) === path);
  const [first, ...further] = (options.configs ?? []).map((typed) => configIn(path, typed));
  const config = first ?? known?.config ?? null;
  const layout = options.layout ?? known?.layout ?? (await recogniseLayout(path, config));
  const packages = first ? await withConfigs(layout, path, further, options) : options.packages;
  const usualTarget = known?.target ?? (await loadLayout(layout)).defaultTarget?.(path) ?? "~";
  const repo: Repo = {
    name: known?.name ?? nameFor(repos, path, options.name),
    path,
    target: options.target === undefined ? usualTarget : resolveTypedPath(options.target),
    layout,
    method: options.method ?? known?.method ?? null,
    config,
    packages: packages === undefined ? (known?.packages ?? null) : packages,
    profile: options.profile ?? known?.profile ?? null,
    trusted: options.trust || (known?.trusted ?? false),
    position: known?.position ?? (repos.at(-1)?.position ?? 0) + 1,
  };
  checkPlace(repo, repos);
  // With another target, the user has said where the files belong.
  const isGuess = !known && options.layout === undefined && repo.target === "~";
  const tool = isGuess && findForeignTool(path, repo.layout);
  if (tool) throw foreignRepo(tool, repo.layout);
  if (isBare(repo)) checkWorkTree(repo, repos);
  if (known || repo.packages) return repo;
  return {
    ...repo,
    packages: (await (await loadLayout(repo.layout)).defaultPackages?.(repo)) ?? null,
  };
}

/** The packages to register with a new `--config`. Further configs are relative, to move with the repo. */
async function withConfigs(
  layout: LayoutName,
  repo: Path,
  further: readonly Path[],
  { packages }: RepoOptions,
): Promise<Repo["packages"] | undefined> {
  if (!(await loadLayout(layout)).takesSeveralConfigs) {
    if (further.length === 0) return packages;
    throw new DotError("usage", `a ${layout} repo has only one config`, "give --config once");
  }
  const names = further.map((path) => (isWithin(path, repo) ? relativePath(path, repo) : path));
  return names.length > 0 || packages ? [...names, ...(packages ?? [])] : null;
}

async function checkReadable(
  context: Context,
  repo: Repo,
  options: RepoOptions,
): Promise<RepoContents[]> {
  const { profile, allowsNewProfile } = options;
  context.overrideRepos([{ ...repo, trusted: repo.trusted && !context.dryRun }]);
  try {
    const { open } = await openRepos(context, allowsNewProfile ? {} : { profile });
    const contents = open.map((it) => it.contents);
    const unknown = contents.flatMap((it) => it.unknown);
    const noSuchProfile = unknown.find(
      ({ problem }) => problem.code === "no-such-profile",
    )?.problem;
    if (noSuchProfile && profile === undefined)
      context.reporter.warn(`${noSuchProfile.message}; ${noSuchProfile.hint}`);
    const known = contents.flatMap((it) => it.profiles);
    if (profile === undefined || profile === context.host.name || known.includes(profile))
      return contents;
    // A profile that is close to a known name is a typo, which reading the repo as that profile
    // reports.
    if (suggest(profile, known)) await openRepos(context, { profile });
    context.reporter.warn(`the repo has nothing of its own for the profile "${profile}" yet`);
    return contents;
  } finally {
    context.overrideRepos(undefined);
  }
}

function withRepo(repos: readonly Repo[], repo: Repo): Repo[] {
  return [...repos.filter(({ name }) => name !== repo.name), repo].sort(
    (a, b) => a.position - b.position,
  );
}

function configIn(repo: Path, typed: string): Path {
  const config = [resolveTypedPath(typed), toPath(typed, repo)].find((path) =>
    stat(path)?.isFile(),
  );
  if (config) return config;
  throw new DotError(
    "no-such-file",
    `the config ${typed} does not exist`,
    "check the path after --config",
  );
}
