import { joinPath } from "../model/paths.js";
import type { Remote } from "../model/remote.js";
import { lstat } from "../system/read.js";
import type { Checkout } from "./checkout.js";
import { gitDirectory } from "./locate.js";
import { isAncestor, resolveCommit } from "./objects.js";
import { chooseUpstreamBranch } from "./remote.js";
import { RemoteHistory } from "./rewrites.js";
import { fetch, push } from "./transport.js";

/** The remote's branch that a local one follows. */
export interface Upstream {
  readonly remote: Remote;
  readonly branch: string;
  readonly history: RemoteHistory;
}

/** The remote's commit, as of the last fetch. */
export function resolveTip({ git }: Checkout, { remote, branch }: Upstream): string | undefined {
  return resolveCommit(git, `refs/remotes/${remote.name}/${branch}`);
}

export async function fetchUpstream(
  { git, top }: Checkout,
  remote: Remote,
  local: string,
  refspecs: readonly string[],
): Promise<Upstream> {
  const history = new RemoteHistory(git, remote, local);
  history.catchUp();
  await fetch(git, remote, refspecs);
  const branch = await chooseUpstreamBranch(git, remote, local);
  // A shallow history can hide what both sides have in common, and would look rewritten.
  const isShallow = lstat(joinPath(gitDirectory(top), "shallow"));
  if (isShallow && !git.tryRun(["merge-base", "HEAD", `refs/remotes/${remote.name}/${branch}`])) {
    await fetch(git, remote, [], ["--unshallow"]);
  }
  return { remote, history, branch };
}

/** Pushes the branch. Returns false if another host pushed first. */
export async function pushUpstream(checkout: Checkout, upstream: Upstream): Promise<boolean> {
  const { remote, branch, history } = upstream;
  const [commit, expected] = [resolveCommit(checkout.git, "HEAD"), resolveTip(checkout, upstream)];
  if (!commit || (expected && !isAncestor(checkout.git, expected, commit))) return false;
  if ((await push(checkout, remote, { branch, commit, expected })) === "raced") return false;
  history.remember(commit);
  return true;
}
