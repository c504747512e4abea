import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { isBare, type Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import { appendToFile } from "../system/files.js";
import { expand, toPath } from "../system/home.js";
import { isDirectory, lstat, readBytes, realPath } from "../system/read.js";
import { readConfig } from "../text/encoding.js";
import { Filters } from "./filters.js";
import { Git, type GitConfig, gitAbove } from "./git.js";
import { Hooks } from "./hooks.js";
import { bareRepoOf, knownRepos } from "./known-repos.js";
import { checkoutFinder, gitDirectory } from "./locate.js";
import { GitSettings, type SettingScope } from "./settings.js";

export type Trust = Pick<Repo, "name" | "trusted">;

/** A checkout that is open for commits, pulls and pushes. */
export interface Checkout {
  readonly top: Path;
  readonly trust: Trust;
  readonly git: Git;
  readonly settings: GitSettings;
  readonly hooks: Hooks;
  readonly filters: Filters;
}

/** Settings whose value git runs, or that bring in more settings. */
const RUNS_SOMETHING =
  /^(?:include(?:if)?\.|filter\.|hook\.|credential\.|gpg\.|protocol\.|lfs\.(?:customtransfer|extension)\.|extensions\.worktreeconfig|core\.(?:sshcommand|gitproxy|askpass|alternaterefscommand)|merge\..*\.driver|remote\..*\.(?:uploadpack|receivepack|vcs))/i;

/**
 * `git init` writes these where the file system needs them. In the user's global config they are
 * mistakes.
 */
const FILE_SYSTEM_DEFAULTS: GitConfig = {
  "core.symlinks": "true",
  "core.ignorecase": "false",
  "core.filemode": "true",
};

/** `.git/info/attributes` outranks `core.autocrlf` and every `.gitattributes`. */
const SAME_BYTES = "* -text -ident !working-tree-encoding";

/** Opens a checkout. Throws for an untrusted repo whose own config would make git run a command. */
export function openCheckout(top: Path, trust: Trust): Checkout {
  const settings = new GitSettings(top);
  refuseCommands(settings, trust, RUNS_SOMETHING);
  const hooks = new Hooks(top, settings, trust.trusted);
  const policy = {
    ...hooks.policy,
    ...(!trust.trusted && settings.get("core.fsmonitor", "repo") && { "core.fsmonitor": "" }),
    // git cannot read a split index that it wrote without a checksum, as `feature.manyFiles` asks.
    ...(settings.isOn("core.splitindex") && { "index.skipHash": "false" }),
  };
  const config = Object.fromEntries(
    Object.entries(FILE_SYSTEM_DEFAULTS).filter(([key]) => !settings.get(key, "repo")),
  );
  const git = new Git(top, { policy, config: { ...config, ...Filters.strictConfig(settings) } });
  return { top, trust, git, settings, hooks, filters: new Filters(git, settings, trust) };
}

/** Throws if the repo is untrusted, and its own config has one of these keys. */
export function refuseCommands(settings: GitSettings, trust: Trust, keys: RegExp): void {
  const command = !trust.trusted && settings.keys("repo").find((key) => keys.test(key));
  if (!command) return;
  throw new DotError(
    "untrusted",
    `git was not run: the git config of ${trust.name} sets ${command}, which can run a command`,
    `if the repo is yours, run \`dot repo trust ${shellWord(trust.name)}\``,
  );
}

/** A git that only reads: it writes nothing, fetches nothing and runs no hook. */
export function readOnlyGit(top: Path, mayRunFilters = false): Git {
  const git = new Git(top, {
    env: { GIT_OPTIONAL_LOCKS: "0", GIT_ALLOW_PROTOCOL: "none" },
    config: {
      "core.hooksPath": "/dev/null",
      "log.showSignature": "false",
      "lfs.url": "file:///dev/null",
    },
  });
  if (mayRunFilters || !mayDefineFilters(top)) return git;
  return withoutFilters(git, "repo");
}

/** The same git with the filters of one scope turned off, or all of them. */
export function withoutFilters(git: Git, scope?: SettingScope): Git {
  const keys = new GitSettings(git.directory)
    .keys(scope)
    .filter((key) => key.startsWith("filter."));
  return git.with({ config: Object.fromEntries(keys.map((key) => [key, ""])) });
}

/** A checkout's filters, for a read-only command. */
export function readOnlyFilters(top: Path, trust: Trust): Filters {
  const settings = new GitSettings(top);
  const git = readOnlyGit(top, true).with({ config: Filters.strictConfig(settings) });
  return new Filters(git, settings, trust);
}

/**
 * Searches the config's text, which saves nearly every repo the process that would list its
 * filters.
 */
function mayDefineFilters(top: Path): boolean {
  const config = joinPath(gitDirectory(top), "config");
  return !lstat(config) || /filter|include|worktreeconfig/i.test(readBytes(config).toString());
}

/** A repo may be a folder of a larger checkout, but only of one that has files in that folder. */
export function findRepoCheckout(path: Path): Path | undefined {
  const bare = knownRepos().find((repo) => isBare(repo) && repo.path === path);
  if (bare) return lstat(joinPath(path, "HEAD")) && bare.target;
  const real = realPath(path);
  const top = lstat(real) && checkoutFinder()(real);
  if (top === undefined || top === real) return top;
  return new Git(real).tryRun(["ls-files", "--", "."]) ? top : undefined;
}

/** Makes `path`, and its parents, and an empty git repo in it. */
export function initGit(path: Path): void {
  gitAbove(path).run(["init", "--quiet", "--", expand(path)]);
  disableEolConversion(new Git(path));
}

/** Stops git from converting line ends and encodings, so that every host gets the same bytes. */
export function disableEolConversion(git: Git): void {
  // Only where `.git` is a file, as in a second working tree, does git have to say where this one is.
  const attributes =
    isDirectory(joinPath(git.directory, ".git")) && !bareRepoOf(git.directory)
      ? joinPath(git.directory, ".git/info/attributes")
      : toPath(git.run(["rev-parse", "--git-path", "info/attributes"]), git.directory);
  if (readConfig(attributes)?.text.includes(SAME_BYTES)) return;
  // Files that git converted on checkout must not look edited once it stops converting.
  git.attempt(["update-index", "-q", "--refresh"]);
  appendToFile(attributes, `\n# dot: the same bytes on every host\n${SAME_BYTES}\n`);
}
