import { expand, toPath } from "../disk/home.js";
import { stat } from "../disk/read.js";
import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { checkoutOfRepo } from "./checkout.js";
import { complaintOf, Git, type GitResult, splitRecords } from "./git.js";
import { STATES_REFSPEC } from "./state-refs.js";

export interface Remote {
  readonly name: string;
  readonly url: string;
  /** The remote's branch that the local one follows, once that is settled. */
  readonly branch: string | undefined;
}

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

export function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]*@/gi, "$1").replace(/(:\/\/[^/\s:@]*):[^/\s]*@/g, "$1@");
}

/** The URL that a repo syncs with, fit to be shown. */
export function remoteUrl(repo: Path): string | undefined {
  const top = checkoutOfRepo(repo);
  const git = top && new Git(top);
  const url = git && remoteOf(git, currentBranch(git))?.url;
  return url && withoutCredentials(url);
}

/** Undefined on a detached head. */
export function currentBranch(git: Git): string | undefined {
  return git.ask(["symbolic-ref", "--quiet", "HEAD"])?.replace("refs/heads/", "");
}

export function isAncestor(git: Git, older: string, newer: string): boolean {
  return git.attempt(["merge-base", "--is-ancestor", older, newer]).ok;
}

/** The remote that the branch follows, else `origin`, else the first. */
export function remoteOf(git: Git, branch: string | undefined): Remote | undefined {
  const records = git.ask(["config", "-z", "--get-regexp", "^(remote|branch)\\."]) ?? "";
  const config = new Map(splitRecords(records).map((each) => each.split("\n") as [string, string]));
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

/** What was known of an earlier URL is dropped: its default branch may be another. */
export function setRemote(git: Git, url: string): void {
  const branch = currentBranch(git);
  const remote = remoteOf(git, branch);
  if (remote?.url === url) return;
  git.run(["remote", remote ? "set-url" : "add", "--", remote?.name ?? "origin", url]);
  if (remote?.branch) git.run(["config", "--unset-all", `branch.${branch}.merge`]);
}

/** Brings the branches, and with `states` the hosts' refs, in one connection. */
export function fetch(git: Git, remote: Remote, states: boolean): void {
  const result = git.attempt([
    ...["fetch", "--quiet", "--prune", "--no-tags", "--no-recurse-submodules", "--", remote.name],
    `+refs/heads/*:refs/remotes/${remote.name}/*`,
    ...(states ? [STATES_REFSPEC] : []),
  ]);
  if (!result.ok) throw unreachable(remote.url, result, "run `dot sync` again");
}

/** Asks the remote, and changes nothing. */
export function mayPush(git: Git, remote: Remote): boolean {
  const flags = ["--dry-run", "--no-verify", "--recurse-submodules=no"];
  return git.attempt(["push", ...flags, "--", remote.name, "HEAD:refs/dot/probe"]).ok;
}

/** Never forced: if another host was first, the caller takes its work and tries again. */
export function push(git: Git, remote: Remote, branch: string): "pushed" | "raced" {
  const result = git.attempt([
    ...["push", "--porcelain", "--no-follow-tags", "--recurse-submodules=no"],
    ...["--", remote.name, `HEAD:refs/heads/${branch}`],
  ]);
  if (result.ok) return "pushed";
  const refusal = /^!\t.*\t(.*)$/m.exec(result.stdout.toString())?.[1] ?? "";
  if (/^\[rejected\]|failed to update ref|cannot lock ref|incorrect old value/.test(refusal)) {
    return "raced";
  }
  throw new DotError(
    "push",
    withoutCredentials(`could not push to ${remote.url}: ${complaintOf(result)}`),
    "your commits are kept; get write access, or choose a remote of your own with `dot repo remote <url>`",
  );
}

export function unreachable(url: string, result: GitResult, then: string): DotError {
  return new DotError(
    "unreachable",
    withoutCredentials(`could not reach ${url}: ${complaintOf(result)}`),
    `check the network, the URL and your access to it, then ${then}`,
  );
}

/** The remote's branches, as of the last fetch. */
function branchesOf(git: Git, remote: string): string[] {
  return git
    .run(["for-each-ref", "--format=%(refname)", `refs/remotes/${remote}/`])
    .split("\n")
    .map((ref) => ref.slice(`refs/remotes/${remote}/`.length))
    .filter((name) => name !== "" && name !== "HEAD");
}

/** A bare repo's HEAD often names a branch that nobody pushed; then the likeliest one stands in. */
export function defaultBranch(git: Git, remote: string): string | undefined {
  const branches = branchesOf(git, remote);
  if (branches.length < 2) return branches[0];
  const heads = git.ask(["ls-remote", "--symref", "--", remote, "HEAD"]) ?? "";
  const named = /^ref: refs\/heads\/(\S+)/.exec(heads)?.[1];
  return [named, "main", "master", ...branches].find((each) => each && branches.includes(each));
}

/**
 * Settles which of the remote's branches the local one follows: its namesake, or else the default,
 * so that a host whose git says `master` meets one whose git says `main`. A side branch, made
 * beside one that follows the default, keeps to itself.
 */
export function follow(git: Git, remote: Remote, local: string): string {
  const branches = branchesOf(git, remote.name);
  if (remote.branch && branches.includes(remote.branch)) return remote.branch;
  const main = branches.includes(local) ? local : defaultBranch(git, remote.name);
  const locals = git.run(["for-each-ref", "--format=%(refname)", "refs/heads/"]).split("\n");
  const branch = main === undefined || locals.includes(`refs/heads/${main}`) ? local : main;
  git.run(["config", `branch.${local}.remote`, remote.name]);
  git.run(["config", `branch.${local}.merge`, `refs/heads/${branch}`]);
  return branch;
}
