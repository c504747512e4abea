import { readBytes } from "../../disk/read.js";
import {
  decodeStates,
  encodeStates,
  MAX_STATE_SIZE,
  stateTooLarge,
} from "../../fleet/state-format.js";
import { checkoutOfRepo, readOnlyGit } from "../../git/checkout.js";
import { commitOf } from "../../git/objects.js";
import { repoStatus } from "../../git/status.js";
import { importState, isNewer } from "../../ledger/hosts.js";
import { DotError } from "../../model/errors.js";
import type { HostState } from "../../model/fleet.js";
import type { Result, Skip } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { survey } from "../survey/survey.js";
import { nextSequence, noticeCopy } from "./identity.js";
import { ownState } from "./own-state.js";

/** This host's state for each repo, or for one, as the text that `importHosts` takes. */
export async function exportHost(session: Session, only: string | undefined): Promise<string> {
  const repos = only === undefined ? session.repos : [findRepo(session, only)];
  if (repos.length === 0) {
    const hint = "`dot init <url>` clones yours; `dot track <file>` starts one";
    throw new DotError("no-repo", "this host has no repo to tell of", hint);
  }
  noticeCopy(session);
  const surveyed = await survey(session);
  const stamp = { sequence: nextSequence(session), at: Date.now() };
  const states: HostState[] = [];
  for (const repo of repos) {
    // With uncommitted work, no commit says what the files were judged against.
    const isClean = (await repoStatus(repo)).uncommitted === 0;
    const commit = (isClean && commitIn(repo, "HEAD")) || null;
    states.push({ ...(await ownState(session, surveyed, repo, commit)), ...stamp });
  }
  return encodeStates(states);
}

/** Takes in exported states; `-` is standard input. If one file is bad, none is imported. */
export async function importHosts(session: Session, files: readonly string[]): Promise<Result> {
  const states: HostState[] = [];
  for (const file of files) {
    const origin = file === "-" ? "standard input" : typedPath(file);
    const bytes = file === "-" ? await readInput(origin) : readBytes(origin, MAX_STATE_SIZE);
    states.push(...decodeStates(bytes, origin));
  }
  noticeCopy(session);
  return session.exclusive(async () => {
    const changes: { path: string; action: string }[] = [];
    const skipped: Skip[] = [];
    for (const state of states) {
      const repo = localNameOf(session, state);
      const path = `${state.host.name} (${repo})`;
      if (state.host.id === session.host.id) {
        skipped.push({ path, reason: "it is this host's own state", expected: true });
      } else if (
        session.dryRun
          ? isNewer(session.db, repo, state)
          : importState(session.db, repo, state, null)
      ) {
        changes.push({ path, action: "import" });
      } else {
        skipped.push({
          path,
          reason: "this state or a newer one is known already",
          expected: true,
        });
      }
    }
    return { operation: null, changes, skipped };
  });
}

/** Each host names its repos as it likes. The one that has the state's commit is the same repo. */
function localNameOf({ repos }: Session, { repo, commit }: HostState): string {
  const same = repos.filter((each) => commit !== null && commitIn(each, commit));
  return same.some(({ name }) => name === repo) ? repo : (same[0]?.name ?? repo);
}

function commitIn({ path }: Repo, revision: string): string | undefined {
  const top = checkoutOfRepo(path);
  return top && commitOf(readOnlyGit(top), revision);
}

async function readInput(origin: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_STATE_SIZE) throw stateTooLarge(origin);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
