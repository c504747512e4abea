import { isDirectory, realPath, stat } from "../disk/read.js";
import { checkoutOfRepo } from "../git/checkout.js";
import { findConfigs } from "../layouts/dotdrop/locate.js";
import { dotfilesrc } from "../layouts/dotfilesrc/index.js";
import { configuredRepository } from "../layouts/dotfilesrc/locate.js";
import type { Layout } from "../layouts/layout.js";
import { shallowBackup } from "../layouts/shallow-backup/index.js";
import { configuredBackup } from "../layouts/shallow-backup/locate.js";
import { DotError } from "../model/errors.js";
import { isWithin, type Path, parentOf } from "../model/paths.js";
import type { LayoutName, Repo } from "../model/repo.js";
import { shellPath } from "../model/shell-word.js";
import type { RepoOptions } from "../workflows/repo/add.js";
import { typedPath } from "../workflows/session/spelling.js";
import type { Sentence } from "./words.js";

/** A repo that dot knows, or one that it would have to add first. */
export type Meant =
  { readonly known: Repo } | { readonly path: Path; readonly options: RepoOptions };

/** Where each tool finds its repo, given a config or left to itself. */
const FINDERS: Readonly<Partial<Record<LayoutName, (config?: Path) => Path | undefined>>> = {
  dotdrop: (config = findConfigs(typedPath("."), null)[0]) => config && holderOf(config),
  dotfilesrc: (config) =>
    configuredRepository(config) ?? (config ? undefined : usual(dotfilesrc, "~/Dotfiles")),
  "shallow-backup": () => configuredBackup() ?? usual(shallowBackup, "~/shallow-backup"),
};

/** Where a tool looks without a config, if a repo of its kind is there. */
function usual(layout: Layout, path: Path): Path | undefined {
  return isDirectory(path) && layout.recognises(path, null) ? path : undefined;
}

/** The repo that the tool would have worked on; undefined where the line is about all of ours. */
export function repoMeant(
  { dialect, verb, settings }: Sentence,
  repos: readonly Repo[],
): Meant | undefined {
  const { layout } = dialect;
  const typedConfig =
    settings.config ?? (layout === "dotdrop" ? process.env.DOTDROP_CONFIG : undefined);
  const config = typedConfig ? existing(typedConfig) : undefined;
  const named = repos.find(({ name }) => name === settings.repo);
  if (named) return { known: named };
  const isExplicit = settings.repo !== undefined || config !== undefined;
  // Once dot has repos, only a verb like `--sync` is plainly about one tool's repo.
  if (!isExplicit && repos.length > 0) {
    const [own, second] = repos.filter((repo) => repo.layout === layout);
    return own && !second && verb.startsWith("-") ? { known: own } : undefined;
  }

  const path = settings.repo === undefined ? FINDERS[layout]?.(config) : typedPath(settings.repo);
  if (path === undefined || (!isExplicit && !isDirectory(path))) {
    if (!isExplicit) return undefined;
    throw new DotError("usage", `${config} has no [dotfiles] section`, "name the repo with -R");
  }
  const known = repos.find((repo) => isWithin(realPath(path), realPath(repo.path)));
  if (known === undefined) return { path, options: { layout, config, profile: settings.profile } };
  if (config !== undefined) requireSameConfig(known, config);
  return { known };
}

function existing(typed: string): Path {
  const path = typedPath(typed);
  if (stat(path)?.isFile()) return realPath(path);
  throw new DotError("no-such-file", `the config ${path} does not exist`, "check the path");
}

/** A config may lie in a folder of its repo, and name files beside that folder. */
function holderOf(config: Path): Path {
  const directory = parentOf(config) ?? config;
  const checkout = checkoutOfRepo(directory);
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
