import { resolveTypedPath } from "../../engine/resolve-path.js";
import { findRepoCheckout } from "../../git/checkout.js";
import { findConfigs } from "../../layouts/dotdrop/locate.js";
import { dotfilesrc } from "../../layouts/dotfilesrc/index.js";
import { configuredRepository } from "../../layouts/dotfilesrc/locate.js";
import type { Layout } from "../../layouts/layout.js";
import { shallowBackup } from "../../layouts/shallow-backup/index.js";
import { configuredBackup } from "../../layouts/shallow-backup/locate.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path, parentOf } from "../../model/paths.js";
import type { LayoutName, Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { env } from "../../system/process-context.js";
import { isDirectory, realPath, stat } from "../../system/read.js";
import type { RepoOptions } from "../../workflows/repo/add.js";
import type { ForeignCommand } from "./parse.js";

/** A repo that dot knows, or one that it would have to add first. */
export type ResolvedRepo =
  | { readonly type: "known"; readonly repo: Repo }
  | { readonly type: "new"; readonly path: Path; readonly options: RepoOptions };

/** How each tool finds its repo, with or without a config file. */
const FINDERS: Readonly<Partial<Record<LayoutName, (config?: Path) => Path | undefined>>> = {
  dotdrop: (config = findConfigs(resolveTypedPath("."), null)[0]) =>
    config && findRepoAround(config),
  dotfilesrc: (config) =>
    configuredRepository(config) ?? (config ? undefined : usual(dotfilesrc, "~/Dotfiles")),
  "shallow-backup": () => configuredBackup() ?? usual(shallowBackup, "~/shallow-backup"),
};

/** A tool's default directory, if it holds a repo in that tool's layout. */
function usual(layout: Layout, path: Path): Path | undefined {
  return isDirectory(path) && layout.recognises(path, null) ? path : undefined;
}

/** The repo that the other tool would have worked on; undefined if the line is about all repos. */
export function resolveRepo(
  { dialect, verb, settings }: ForeignCommand,
  repos: readonly Repo[],
): ResolvedRepo | undefined {
  const { layout } = dialect;
  const typedConfig = settings.config ?? (layout === "dotdrop" ? env().DOTDROP_CONFIG : undefined);
  const config = typedConfig ? existing(typedConfig) : undefined;
  const named = repos.find(({ name }) => name === settings.repo);
  if (named) return { type: "known", repo: named };
  const isExplicit = settings.repo !== undefined || config !== undefined;
  // Once dot has repos, only a verb like `--sync` is plainly about one tool's repo.
  if (!isExplicit && repos.length > 0) {
    const [own, second] = repos.filter((repo) => repo.layout === layout);
    return own && !second && verb.startsWith("-") ? { type: "known", repo: own } : undefined;
  }

  const path =
    settings.repo === undefined ? FINDERS[layout]?.(config) : resolveTypedPath(settings.repo);
  if (path === undefined || (!isExplicit && !isDirectory(path))) {
    if (!isExplicit) return undefined;
    throw new DotError("usage", `${config} has no [dotfiles] section`, "name the repo with -R");
  }
  const known = repos.find((repo) => isWithin(realPath(path), realPath(repo.path)));
  if (known === undefined)
    return {
      type: "new",
      path,
      options: { layout, configs: config && [config], profile: settings.profile },
    };
  if (config !== undefined) requireSameConfig(known, config);
  return { type: "known", repo: known };
}

function existing(typed: string): Path {
  const path = resolveTypedPath(typed);
  if (stat(path)?.isFile()) return realPath(path);
  throw new DotError("no-such-file", `the config ${path} does not exist`, "check the path");
}

/** A config may lie in a folder of its repo, and name files beside that folder. */
function findRepoAround(config: Path): Path {
  const directory = parentOf(config) ?? config;
  const checkout = findRepoCheckout(directory);
  return checkout === undefined || checkout === "~" ? directory : checkout;
}

/** Changing the config for one command would turn the other config's files into leftovers. */
function requireSameConfig(repo: Repo, config: Path): void {
  const fallback = repo.layout === "dotdrop" ? findConfigs(repo.path, null)[0] : "~/.dotfilesrc";
  const current = repo.config ?? fallback;
  if (current !== undefined && realPath(current) === config) return;
  throw new DotError(
    "usage",
    `the repo ${repo.name} was added with another config than ${config}`,
    `to change it for good, run \`dot repo add ${shellPath(repo.path)} --config ${shellPath(config)}\``,
  );
}

/** Whether a tool would find a repo of its own without being told where. */
export function findsOwnRepo(layout: LayoutName): boolean {
  if (layout === "dotdrop" && env().DOTDROP_CONFIG) return true;
  const path = FINDERS[layout]?.();
  return path !== undefined && isDirectory(path);
}
