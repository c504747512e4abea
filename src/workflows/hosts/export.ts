import type { Context } from "../../engine/context.js";
import { detectClonedLedger, nextSequence } from "../../engine/hosts/identity.js";
import { ownState } from "../../engine/hosts/own-state.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { findRepoCheckout, readOnlyGit } from "../../git/checkout.js";
import { resolveCommit } from "../../git/objects.js";
import { repoStatus } from "../../git/status.js";
import { encodeStates } from "../../hosts/state-format.js";
import { DotError } from "../../model/errors.js";
import type { HostState } from "../../model/host-state.js";
import type { Repo } from "../../model/repo.js";

/** This host's state for each repo, or for one, as the text that `importHosts` takes. */
export async function exportHost(context: Context, only: string | undefined): Promise<string> {
  const repos = only === undefined ? context.repos : [findRepo(context, only)];
  if (repos.length === 0) {
    const hint = "`dot init <url>` clones yours; `dot track <file>` starts one";
    throw new DotError("no-repo", "this host has no repo to tell of", hint);
  }
  detectClonedLedger(context);
  const status = await readStatus(context);
  const stamp = { sequence: nextSequence(context), at: Date.now() };
  const states: HostState[] = [];
  for (const repo of repos) {
    // With uncommitted work, there is no commit that the files were compared with.
    const isClean = (await repoStatus(repo)).uncommitted === 0;
    const commit = (isClean && commitIn(repo, "HEAD")) || null;
    states.push({ ...(await ownState(context, status, repo, commit)), ...stamp });
  }
  return encodeStates(states);
}

export function commitIn({ path }: Repo, revision: string): string | undefined {
  const top = findRepoCheckout(path);
  return top && resolveCommit(readOnlyGit(top), revision);
}
