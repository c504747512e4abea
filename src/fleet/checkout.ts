import { readConfig } from "../content/text.js";
import { lstat, readBytes, realPath } from "../disk/read.js";
import { isWithin, joinPath, nameOf, type Path, parentOf, relativePath } from "../model/paths.js";
import { Git, splitRecords } from "./git.js";

/** Finds the top of the git checkout that holds a directory. It remembers, and starts no process. */
function checkoutFinder(): (directory: Path | undefined) => Path | undefined {
  const known = new Map<Path, Path | undefined>();
  const find = (directory: Path | undefined): Path | undefined => {
    if (directory === undefined) return undefined;
    if (!known.has(directory)) {
      known.set(directory, isCheckout(directory) ? directory : find(parentOf(directory)));
    }
    return known.get(directory);
  };
  return find;
}

/** For each checkout, its sources by the name that git has for them. */
export function byCheckout(sources: readonly Path[]): Map<Path, Map<string, Path>> {
  const checkoutOf = checkoutFinder();
  const realDirectories = new Map<Path, Path>();
  const groups = new Map<Path, Map<string, Path>>();
  for (const source of sources) {
    const directory = parentOf(source) ?? source;
    const real = realDirectories.get(directory) ?? realPath(directory);
    realDirectories.set(directory, real);
    const top = checkoutOf(real);
    if (top === undefined) continue;
    const name = relativePath(joinPath(real, nameOf(source)), top);
    groups.set(top, (groups.get(top) ?? new Map<string, Path>()).set(name, source));
  }
  return groups;
}

export function isCheckout(directory: Path): boolean {
  return lstat(joinPath(directory, ".git")) !== undefined;
}

/** A repo may be a folder of a larger checkout, but only of one that has files in that folder. */
export function checkoutOfRepo(path: Path): Path | undefined {
  const real = realPath(path);
  const top = lstat(real) && checkoutFinder()(real);
  if (top === undefined || top === real) return top;
  return new Git(real).ask(["ls-files", "--", "."]) ? top : undefined;
}

/** The submodules of a checkout that are present, at any depth, parents first. */
export function submodulesOf(top: Path): Path[] {
  const declared = readConfig(joinPath(top, ".gitmodules"))?.text ?? "";
  return [...declared.matchAll(/^\s*path\s*=\s*"?(.+?)"?\s*$/gm)]
    .map(([, relative = ""]) => realPath(joinPath(top, relative)))
    .filter((path) => path !== top && isWithin(path, top) && isCheckout(path))
    .flatMap((path) => [path, ...submodulesOf(path)]);
}

/** A git for looking: it writes nothing, fetches nothing and runs no hook or filter of the repo. */
export function inertGit(top: Path): Git {
  const git = new Git(top, {
    env: { GIT_OPTIONAL_LOCKS: "0", GIT_ALLOW_PROTOCOL: "none" },
    config: { "core.hooksPath": "/dev/null", "log.showSignature": "false" },
  });
  if (!mayDefineFilters(top)) return git;
  const keys = git.ask(["config", "-z", "--name-only", "--get-regexp", "^filter\\."]) ?? "";
  return git.with({ config: Object.fromEntries(splitRecords(keys).map((key) => [key, ""])) });
}

/** A glance at the config spares nearly every repo the process that would list its filters. */
function mayDefineFilters(top: Path): boolean {
  const config = joinPath(top, ".git/config");
  return !lstat(config) || /filter|include|worktreeconfig/i.test(readBytes(config).toString());
}

/** Settings whose value git runs, or that bring in more settings. */
const RUNS_SOMETHING =
  /^(?:include(?:if)?\.|filter\.|hook\.|credential\.|gpg\.|protocol\.|extensions\.worktreeconfig|core\.(?:sshcommand|gitproxy|askpass|alternaterefscommand)|merge\..*\.driver|remote\..*\.(?:uploadpack|receivepack|vcs))/i;

/** A setting in the checkout's own config that would have git run a command of its choosing. */
export function commandSettingOf(git: Git): string | undefined {
  const keys = git.records(["config", "-z", "--local", "--name-only", "--list"]);
  return keys.find((key) => RUNS_SOMETHING.test(key));
}
