import type { Context } from "../../engine/context.js";
import { findRepoCheckout, initGit } from "../../git/checkout.js";
import { Git } from "../../git/git.js";
import { withoutCredentials } from "../../git/messages.js";
import { remoteUrl, setRemote, toRemoteUrl } from "../../git/remote.js";
import { detachStates } from "../../ledger/hosts.js";
import { DotError } from "../../model/errors.js";
import type { Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { isDirectory } from "../../system/read.js";
import { namedOrOnlyRepo } from "./name.js";

export interface RepoRemote extends Result {
  readonly repo: Repo;
  /** Without credentials. */
  readonly url: string | undefined;
}

/**
 * Returns a repo's remote. With `written` it sets the remote, and first puts the repo under git if
 * it is not.
 */
export function repoRemote(
  context: Context,
  name: string | undefined,
  written: string | undefined,
): RepoRemote {
  // dot never guesses among several repos, because the wrong one would be pushed to that remote.
  const repo = namedOrOnlyRepo(context, name);
  const unchanged = { operation: null, changes: [], skipped: [], repo, url: remoteUrl(repo.path) };
  if (written === undefined) return unchanged;
  if (written.trim() === "") {
    throw new DotError("usage", "the URL is empty", "give a git URL, or the path of a bare repo");
  }
  if (!isDirectory(repo.path)) {
    const hint = `bring it back, or run \`dot repo move ${shellWord(repo.name)} <where it is now>\``;
    throw new DotError("repo-missing", `the repo ${repo.name} at ${repo.path} is not there`, hint);
  }
  const url = toRemoteUrl(written);
  if (!context.dryRun) {
    const top = findRepoCheckout(repo.path);
    if (top === undefined) initGit(repo.path);
    setRemote(new Git(top ?? repo.path), url);
    context.write((ledger) => detachStates(ledger, repo.name));
  }
  const changes = [{ path: repo.path, action: "remote" }];
  return { ...unchanged, changes, url: withoutCredentials(url) };
}
