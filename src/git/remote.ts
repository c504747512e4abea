import { joinPath, type Path } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { expand, toPath } from "../system/home.js";
import { stat } from "../system/read.js";
import { findRepoCheckout } from "./checkout.js";
import { Git } from "./git.js";
import { withoutCredentials } from "./messages.js";
import { splitRecords } from "./records.js";
import { RemoteHistory } from "./rewrites.js";
import { remoteHead } from "./transport.js";

/** Whether git would take this for a remote on another machine, or for a `file://` one. */
function isUrl(written: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:\/\/|[^/~.][^/]*:)/i.test(written);
}

/** Whether what the user typed is something to clone: a URL, or a bare repo on this machine. */
export function isRemote(written: string): boolean {
  const path = toPath(written);
  if (!stat(path)) return isUrl(written);
  return ["HEAD", "objects", "refs"].every((name) => stat(joinPath(path, name)));
}

/** A local path is made absolute, as git would read it from inside the repo. */
export function toRemoteUrl(written: string): string {
  return isUrl(written) ? written : expand(toPath(written));
}

/** The URL that a repo syncs with, without credentials. */
export function remoteUrl(repo: Path): string | undefined {
  const top = findRepoCheckout(repo);
  const git = top && new Git(top);
  const url = git && readRemote(git, currentBranch(git))?.url;
  return url && withoutCredentials(url);
}

/** The current branch; undefined on a detached head. */
export function currentBranch(git: Git): string | undefined {
  return git.tryRun(["symbolic-ref", "--quiet", "HEAD"])?.replace("refs/heads/", "");
}

/** The remote that the branch follows, else `origin`, else the first. */
export function readRemote(git: Git, branch: string | undefined): Remote | undefined {
  const { stdout } = git.attempt(["config", "-z", "--get-regexp", "^(remote|branch)\\."]);
  const config = new Map(splitRecords(stdout).map((each) => each.split("\n") as [string, string]));
  const names = [...config.keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  const followed = config.get(`branch.${branch}.remote`);
  const name = [followed, "origin", ...names].find((each) => each && names.includes(each));
  if (name === undefined) return undefined;
  const merge = name === followed ? config.get(`branch.${branch}.merge`) : undefined;
  return {
    name,
    url: config.get(`remote.${name}.url`) ?? "",
    branch: merge?.replace("refs/heads/", ""),
  };
}

/**
 * Sets the URL, and forgets which branch to follow: the new remote may have another default branch.
 */
export function setRemote(git: Git, url: string): void {
  const branch = currentBranch(git);
  const remote = readRemote(git, branch);
  if (remote?.url === url) return;
  if (remote && branch) new RemoteHistory(git, remote, branch).catchUp();
  git.run(["remote", remote ? "set-url" : "add", "--", remote?.name ?? "origin", url]);
  if (remote?.branch) git.run(["config", "--unset-all", `branch.${branch}.merge`]);
}

/** The remote's branches, as of the last fetch. */
function listBranches(git: Git, remote: string): string[] {
  return git
    .lines(["for-each-ref", "--format=%(refname)", `refs/remotes/${remote}/`])
    .map((ref) => ref.slice(`refs/remotes/${remote}/`.length))
    .filter((name) => name !== "HEAD");
}

/**
 * The remote's default branch. A bare repo's HEAD often names a branch that nobody pushed; then the
 * likeliest branch is used.
 */
export async function defaultBranch(git: Git, remote: string): Promise<string | undefined> {
  const branches = listBranches(git, remote);
  if (branches.length < 2) return branches[0];
  const named = await remoteHead(git, remote);
  return [named, "main", "master", ...branches].find((each) => each && branches.includes(each));
}

/**
 * Chooses the remote branch that the local one follows: the one of the same name, or else the
 * default, so that a host on `master` syncs with a host on `main`. If another local branch already
 * follows the default, this one keeps its own name.
 */
export async function chooseUpstreamBranch(
  git: Git,
  remote: Remote,
  local: string,
): Promise<string> {
  const branches = listBranches(git, remote.name);
  if (remote.branch && branches.includes(remote.branch)) return remote.branch;
  const main = branches.includes(local) ? local : await defaultBranch(git, remote.name);
  const locals = git.lines(["for-each-ref", "--format=%(refname)", "refs/heads/"]);
  const branch = main === undefined || locals.includes(`refs/heads/${main}`) ? local : main;
  git.run(["config", `branch.${local}.remote`, remote.name]);
  git.run(["config", `branch.${local}.merge`, `refs/heads/${branch}`]);
  return branch;
}
