import type { Layout, LayoutContext, RepoContents, Shell } from "../../layouts/layout.js";
import { readRepo } from "../../layouts/read-repo.js";
import { loadLayout } from "../../layouts/registry.js";
import { hasBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readHostVariables } from "../../ledger/settings.js";
import type { NewPin } from "../../model/download.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { awaitsFetch } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { HostValue } from "../../model/question.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { suggest } from "../../model/suggest.js";
import { toPath } from "../../system/home.js";
import { isDirectory, listNames, realPath } from "../../system/read.js";
import { isNeverManaged } from "../../system/walk.js";
import type { Context, Reporter } from "../context.js";
import { loadNetwork } from "../network.js";
import { configCache } from "../parse-cache.js";
import { shellFor as usualShell } from "../shell.js";
import type { WantedDownload } from "./downloads.js";
import { GitState } from "./git-state.js";
import { withoutWidening } from "./untrusted-modes.js";

export interface OpenRepo {
  readonly repo: Repo;
  readonly layout: Layout;
  readonly contents: RepoContents;
  /** Undefined for a repo that is not made yet. */
  readonly git?: GitState | undefined;
  readonly downloads?: readonly WantedDownload[] | undefined;
  /** Whether a part of the repo can be read only with a value that has never been fetched. */
  readonly awaitsSecrets?: boolean | undefined;
}

/** A repo that cannot be read. What it wants is unknown, which is not the same as nothing. */
export interface UnreadableRepo {
  readonly repo: Repo;
  readonly problem: Problem;
}

export interface ReadOptions {
  readonly profile?: string | undefined;
  /** Gives the shell for a repo's commands, in place of the usual one. */
  readonly shellFor?: ((repo: Repo) => Shell) | undefined;
  /** Variables and pins that count as if they were stored already. */
  readonly answers?: Readonly<Record<string, HostValue>> | undefined;
  readonly pins?: readonly NewPin[] | undefined;
  readonly renewal?: LayoutContext["renewal"];
  /** For bare repos, by name: the tree to read as if it had been pulled. */
  readonly pulledTrees?: ReadonlyMap<string, string> | undefined;
}

/** Reads every repo, as `profile` if one is given. A broken manifest throws. */
export async function openRepos(
  context: Context,
  options: ReadOptions = {},
): Promise<{ open: OpenRepo[]; lost: UnreadableRepo[] }> {
  const { profile = context.preview } = options;
  const { host, repos } = context;
  const open: OpenRepo[] = [];
  const lost: UnreadableRepo[] = [];
  for (const repo of repos) {
    const name = profile ?? repo.profile ?? host.profile;
    // Among several repos it is enough that one knows the profile, which is checked below.
    const named = profile !== undefined && profile !== host.name && repos.length === 1;
    const opened = await openRepo(context, repo, { name, named }, options);
    if ("problem" in opened) lost.push(opened);
    else open.push(opened);
  }
  if (profile !== undefined && profile !== host.name) requireProfile(profile, open);
  return { open, lost };
}

async function openRepo(
  context: Context,
  repo: Repo,
  profile: LayoutContext["profile"],
  { shellFor = usualShell, answers, pins = [], renewal, pulledTrees }: ReadOptions,
): Promise<OpenRepo | UnreadableRepo> {
  let git: GitState;
  try {
    git = await GitState.read(context, repo);
  } catch (error) {
    return {
      repo,
      problem:
        (isDirectory(repo.path) ? undefined : checkRepoExists(context.ledger, repo)) ??
        toProblem(error, repo.path),
    };
  }
  const absence = checkRepoExists(context.ledger, repo);
  if (absence) return { repo, problem: absence };
  const { host, repos, secretCache } = context;
  const { requireContent } = git;
  const layoutContext = {
    profile,
    host,
    repos,
    requireContent,
    secretCache,
    renewal,
    shell: shellFor(repo),
    network: loadNetwork,
    workTree: async () =>
      (await import("../bare/work-tree.js")).readWorkTree(
        context,
        repo,
        pulledTrees?.get(repo.name),
      ),
    whyUntrusted: async (file: Path) =>
      (await import("../execute/action-trust.js")).whyUntrusted(context, file),
    hostVariables: () => ({ ...readHostVariables(context.ledger), ...answers }),
    cached: configCache(context),
  };
  try {
    const layout = await loadLayout(repo.layout);
    // The last source may have been dropped on purpose. Several are not lost all at once.
    if (layout.isEmptied?.(repo) && hasBases(context.ledger, repo.name, 2))
      return { repo, problem: repoMissing(repo, "has no sources") };
    const asRead = await readRepo(layout, repo, layoutContext);
    const contents = await git.applyTo(
      repo.trusted ? asRead : withoutWidening(context.ledger, repo, asRead),
    );
    for (const warning of contents.warnings) context.reporter.warn(warning);
    const opened = {
      repo,
      layout,
      contents,
      git,
      awaitsSecrets: contents.awaitsSecrets || contents.unknown.some(awaitsFetch),
    };
    if (!contents.downloads) return opened;
    const { withDownloads } = await import("./downloads.js");
    return {
      ...opened,
      ...(await withDownloads(repo, contents, contents.downloads, {
        pins,
        dryRun: context.dryRun,
      })),
    };
  } catch (error) {
    await git.checkFilters().catch(() => {});
    const problem = git.findCause(error);
    if (problem) return { repo, problem };
    throw error;
  }
}

/**
 * Warns of the parts of repos that could not be read, where an answer would otherwise look
 * complete.
 */
export function warnOfUnknown(reporter: Reporter, open: readonly OpenRepo[]): void {
  for (const { problem } of open.flatMap(({ contents }) => contents.unknown)) {
    if (awaitsFetch({ problem })) continue;
    reporter.warn(`${problem.message}; ${problem.hint}`);
  }
}

/** The repo that `--repo` or `$DOT_REPO` names, by name or by path. The only repo needs no name. */
export function findRepo(context: Context, name: string | undefined): Repo {
  const { repos } = context;
  const found =
    name === undefined
      ? repos.find(() => repos.length === 1)
      : (repos.find((repo) => repo.name === name) ??
        repos.find((repo) => realPath(repo.path) === realPath(toPath(name))));
  if (found) return found;
  const names = repos.map((repo) => repo.name);
  const hint =
    names.length > 0 ? `the repos are: ${names.join(", ")}` : "run `dot repo add <path>`";
  const unnamed = repos.length > 0 ? "name the repo that you mean" : "there is no repo yet";
  const cause = name === undefined ? unnamed : `there is no repo named "${name}"`;
  throw new DotError("no-such-repo", cause, hint);
}

function requireProfile(profile: string, open: readonly OpenRepo[]): void {
  const known = open.flatMap(({ contents }) => contents.profiles);
  if (known.includes(profile)) return;
  const near = suggest(profile, known);
  const hint = near ? `did you mean "${near}"?` : "`dot profile` lists the profiles";
  throw new DotError("no-such-profile", `no repo has a profile named "${profile}"`, hint);
}

export function repoMissing({ name, path }: Repo, how: string): Problem {
  return {
    code: "repo-missing",
    message: `the repo ${name} at ${path} ${how}`,
    hint: `if it has moved, run \`dot apply\` or \`dot repo move ${shellWord(name)} <where it is now>\`; else bring it back, clone it again with \`dot init <url>\`, or run \`dot repo remove ${shellWord(name)}\``,
  };
}

function checkRepoExists(ledger: Ledger, repo: Repo): Problem | undefined {
  const { name, path } = repo;
  try {
    if (!isDirectory(path)) return repoMissing(repo, "is not there");
    // An unmounted disk leaves an empty directory; a repo that dropped its last file has a manifest.
    const isEmpty = listNames(path).every(isNeverManaged);
    return isEmpty && hasBases(ledger, name) ? repoMissing(repo, "is empty") : undefined;
  } catch (error) {
    return toProblem(error, path);
  }
}

/** The name of the repo that `--repo` selects. Undefined without that flag, which means all repos. */
export function selectedRepoName(context: Context, typed: string | undefined): string | undefined {
  return typed === undefined ? undefined : findRepo(context, typed).name;
}

export function openRepoNamed(
  open: readonly OpenRepo[],
  name: string | null,
): OpenRepo | undefined {
  return open.find(({ repo }) => repo.name === name);
}
