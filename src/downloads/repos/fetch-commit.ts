import { isProgress, quoteFailure } from "../../git/messages.js";
import { toRemoteUrl } from "../../git/remote.js";
import { HASH_MISMATCH, hintFor } from "../../git/transport.js";
import { requireGit } from "../../git/version.js";
import { commitIn, type DownloadSource, type Pin } from "../../model/download.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { ProgramFailed } from "../../system/piped-process.js";
import type { FetchOptions } from "../fetch-options.js";
import { checkDownloadSize, timedOut, timeoutSeconds } from "../limits.js";
import type { MemberSource } from "../members.js";
import { withoutSecrets } from "../urls.js";
import { checkRef, checkUrl, PLAIN_REFUSED, plainTransport, unpinnedConfig } from "./guards.js";
import { ScratchRepo } from "./scratch-repo.js";
import { treeMembers } from "./tree-members.js";

const FETCHED = "refs/dot/fetched";
const NO_SHALLOW = /does not support (?:shallow|--depth)/;
const NO_COMMIT_BY_ID = /not our ref|unadvertised object|find remote ref|Unable to find|not valid/;

type Fetch = (refspecs: readonly string[], flags?: readonly string[]) => Promise<void>;

/** Fetches the pinned commit, or else the one that the ref names now, into a new bare repo. */
export async function fetchCommit(
  { url: written, ref = "HEAD" }: Extract<DownloadSource, { type: "git" }>,
  { pin, onProgress }: FetchOptions,
  directory: Path,
): Promise<{ commit: Pin; members: MemberSource }> {
  checkUrl(written);
  checkRef(ref);
  requireGit();
  const url = toRemoteUrl(written);
  const exact = pin ?? commitIn(ref);
  const repo = new ScratchRepo(directory);
  const onActivity = (): void => {
    const bytes = repo.receivedBytes();
    checkDownloadSize(bytes);
    onProgress?.(bytes, undefined);
  };
  const fetch: Fetch = async (refspecs, flags = []) => {
    const always = ["--progress", "--no-tags", "--no-recurse-submodules"];
    await repo.run(["fetch", ...always, ...flags, "--", url, ...refspecs], { onActivity });
    onActivity();
  };
  try {
    await repo.init(exact?.length === 64 ? "sha256" : "sha1");
    // The user's `insteadOf` may lead to another transport.
    const effective = await repo.run(["ls-remote", "--get-url", "--", url]);
    checkUrl(effective);
    if (exact === undefined) repo.configure(unpinnedConfig(effective));
    await (exact === undefined ? fetchRef(repo, fetch, ref) : fetchById(fetch, exact));
    const commit = await resolveCommit(repo, exact ?? FETCHED);
    if (commit === undefined || (pin !== undefined && commit !== pin)) throw noCommit(ref, pin);
    return { commit, members: treeMembers(repo, commit) };
  } catch (error) {
    throw error instanceof ProgramFailed ? describe(error, ref) : error;
  }
}

async function fetchRef(repo: ScratchRepo, fetch: Fetch, ref: string): Promise<void> {
  const attempt = (): Promise<void> =>
    fetch([`${ref}:${FETCHED}`], ["--depth=1"]).catch((error: unknown) => {
      if (!says(error, NO_SHALLOW)) throw error;
      return fetch([`${ref}:${FETCHED}`]);
    });
  try {
    await attempt();
  } catch (error) {
    if (!says(error, HASH_MISMATCH)) throw error;
    await repo.init("sha256");
    await attempt();
  }
}

/** Where the server refuses to serve a commit by its id, all branches and tags are fetched. */
async function fetchById(fetch: Fetch, commit: string): Promise<void> {
  try {
    await fetch([commit], ["--depth=1"]);
  } catch (error) {
    if (!says(error, NO_COMMIT_BY_ID) && !says(error, NO_SHALLOW)) throw error;
    await fetch(["refs/heads/*:refs/dot/heads/*", "refs/tags/*:refs/dot/tags/*"]);
  }
}

async function resolveCommit(repo: ScratchRepo, name: string): Promise<string | undefined> {
  const answer = await repo.run(["cat-file", "--batch-check"], { input: `${name}^{commit}\n` });
  return /^([\da-f]+) commit /.exec(answer)?.[1];
}

function says(error: unknown, symptom: RegExp): boolean {
  return error instanceof ProgramFailed && !error.timedOut && symptom.test(error.stderr);
}

function noCommit(ref: string, pin?: Pin): DotError {
  if (pin !== undefined) {
    const hint =
      "if its history was rewritten on purpose, `dot upgrade <path>` takes the new commit";
    return new DotError("pin-mismatch", `the repo does not have the pinned commit ${pin}`, hint);
  }
  const missing = ref === "HEAD" ? "default branch" : `branch, tag or commit "${ref}"`;
  const hint = "give `ref:` a branch, a tag or a commit's full id";
  return new DotError("download", `the repo has no ${missing}`, hint);
}

function describe(failure: ProgramFailed, ref: string): DotError {
  if (says(failure, /No space left/)) return DotError.from(toProblem({ code: "ENOSPC" }));
  if (failure.timedOut) return timedOut(timeoutSeconds());
  if (says(failure, PLAIN_REFUSED)) return plainTransport("it redirects to plain http");
  if (says(failure, /couldn't find remote ref/)) return noCommit(ref);
  const lines = failure.stderr.split(/(?<=[\r\n])/).filter((line) => !isProgress(line));
  const cause = quoteFailure({ ...failure, stderr: withoutSecrets(lines.join("")) });
  const advice = hintFor(failure) ?? "check the network, the URL and your access to it";
  return new DotError("download", cause, `${advice}, then run the command again`);
}
