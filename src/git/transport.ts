import { DotError } from "../model/errors.js";
import type { Remote } from "../model/remote.js";
import { withPrivateUmask } from "../system/default-modes.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { quoteFailure, TIMEOUT_HINT, withoutCredentials } from "./messages.js";
import { listTree } from "./objects.js";
import { type Exit, silenceLimit } from "./process.js";

// Every command that talks to a remote, and what its failures mean.

export const HASH_MISMATCH =
  /mismatched algorithms|does not support this repository's hash algorithm/;

const HINTS: readonly (readonly [symptom: RegExp, advice: string])[] = [
  [
    /REMOTE HOST IDENTIFICATION HAS CHANGED/,
    "the server's host key has changed: find out why, and only then remove the old one with `ssh-keygen -R <host>`",
  ],
  [
    /Host key verification failed/,
    "connect once with `ssh <host>` on a terminal, and compare and accept its host key",
  ],
  [
    /Permission denied \(.*publickey/,
    "load your key with `ssh-add`, or give its public half to the server",
  ],
  [
    /could not read (?:Username|Password)|Authentication failed|terminal prompts disabled/,
    "check your credentials or credential helper with `git fetch` on a terminal",
  ],
];

/** Without a terminal, progress tells a slow transfer from one that hangs. */
export function quietFlags(): string[] {
  return silenceLimit() === undefined ? ["--quiet"] : ["--quiet", "--progress"];
}

/** Fetches the branches, and any further refs, in one connection. */
export async function fetch(
  git: Git,
  remote: Remote,
  refspecs: readonly string[],
  more: readonly string[] = [],
): Promise<void> {
  const flags = ["--prune", "--no-prune-tags", "--no-tags", "--no-recurse-submodules"];
  const branches = `+refs/heads/*:refs/remotes/${remote.name}/*`;
  const args = [
    "fetch",
    ...quietFlags(),
    ...flags,
    ...more,
    "--",
    remote.name,
    branches,
    ...refspecs,
  ];
  const exit = await withPrivateUmask(() => git.asUser(args));
  if (
    !exit.ok &&
    /cannot lock ref|unable to update local ref|fetching ref .* failed/.test(exit.stderr)
  ) {
    throw new DotError(
      "busy",
      `another git is fetching into ${git.directory}: ${quoteFailure(exit)}`,
      "run `dot sync` again",
    );
  }
  if (!exit.ok) throw hashMismatch(git, remote, exit) ?? unreachable(remote.url, exit);
}

/** The branch that the remote's HEAD names, which may not exist. */
export async function remoteHead(git: Git, remote: string): Promise<string | undefined> {
  const { stdout } = await git.asUser(["ls-remote", "--symref", "--", remote, "HEAD"]);
  return /^ref: refs\/heads\/(\S+)/.exec(stdout.toString())?.[1];
}

/** Asks the remote whether a push would be allowed, and changes nothing. */
export async function mayPush(git: Git, remote: Remote): Promise<boolean> {
  const flags = ["--quiet", "--dry-run", "--no-verify", "--recurse-submodules=no"];
  return (await git.asUser(["push", ...flags, "--", remote.name, "HEAD:refs/dot/probe"])).ok;
}

/**
 * Pushes only if the remote's branch is still at `expected`, an ancestor of `commit`. A plain push
 * would also succeed if the remote has just been rewound, and would publish the dropped commits
 * again.
 */
export async function push(
  checkout: Checkout,
  remote: Remote,
  { branch, commit, expected }: { branch: string; commit: string; expected: string | undefined },
): Promise<"pushed" | "raced"> {
  const { git, hooks } = checkout;
  await uploadLfsFiles(checkout, remote, commit);
  const hasHook = hooks.has("pre-push");
  const ref = `refs/heads/${branch}`;
  const lease = [`--force-with-lease=${ref}:${expected ?? ""}`, "--no-force-if-includes"];
  const exit = await git.asUser([
    ...["push", ...quietFlags(), "--porcelain", "--no-follow-tags", "--recurse-submodules=no"],
    ...(pushesWhereItFetches(checkout, remote) ? lease : []),
    ...["--", remote.name, `${commit}:${ref}`],
  ]);
  if (exit.ok) return "pushed";
  const refusal = /^!\t.*\t(.*)$/m.exec(exit.stdout.toString())?.[1];
  const isRace = /^\[rejected\]|failed to update ref|cannot lock ref|incorrect old value/;
  if (refusal && isRace.test(refusal)) return "raced";
  const isHook = !refusal && exit.status === 1 && hasHook;
  const advice = isHook
    ? "fix what your pre-push hook objects to"
    : refusal?.includes("hook declined")
      ? "fix what the remote objects to"
      : "get write access, or choose a remote of your own with `dot repo remote <url>`";
  const cause = [isHook && "the pre-push hook failed", refusal, quoteFailure(exit)].filter(Boolean);
  throw hashMismatch(git, remote, exit) ?? pushFailed(remote, exit, cause.join(": "), advice);
}

/**
 * Whether pushes go only to the fetch URL. For a second URL, such as a mirror, dot does not know
 * which commit to expect.
 */
function pushesWhereItFetches({ settings }: Checkout, { name }: Remote): boolean {
  const urls = [`remote.${name}.url`, `remote.${name}.pushurl`];
  return settings.keys().filter((key) => urls.includes(key)).length === 1;
}

/** LFS uploads from a hook, which an untrusted repo or the user's own `core.hooksPath` leaves out. */
async function uploadLfsFiles(
  { git, filters }: Checkout,
  remote: Remote,
  commit: string,
): Promise<void> {
  if (!filters.isSetUp("lfs")) return;
  if (![...filters.among([...listTree(git, commit).keys()]).values()].includes("lfs")) return;
  const env = { GIT_LFS_FORCE_PROGRESS: "1" };
  const exit = await git.stream(["lfs", "push", remote.name, commit], { env });
  if (!exit.ok) throw pushFailed(remote, exit, `git lfs: ${quoteFailure(exit)}`, "fix that");
}

export function unreachable(url: string, exit: Exit): DotError {
  // On a terminal, git's and ssh's words have gone straight to the screen.
  const cause = exit.stderr === "" && !exit.timedOut ? "see the lines above" : quoteFailure(exit);
  const general =
    "check the network, the URL and your access to it (over ssh: your key and the host key)";
  return new DotError(
    "unreachable",
    `could not reach ${withoutCredentials(url)}: ${cause}`,
    exit.timedOut ? TIMEOUT_HINT : `${hintFor(exit) ?? general}, then run the command again`,
  );
}

function pushFailed({ url }: Remote, exit: Exit, cause: string, advice: string): DotError {
  return new DotError(
    "push",
    `could not push to ${withoutCredentials(url)}: ${cause}`,
    `your commits are kept; ${exit.timedOut ? TIMEOUT_HINT : (hintFor(exit) ?? advice)}`,
  );
}

export function hintFor({ stderr }: Pick<Exit, "stderr">): string | undefined {
  return HINTS.find(([symptom]) => symptom.test(stderr))?.[1];
}

function hashMismatch(git: Git, { url }: Remote, { stderr }: Exit): DotError | undefined {
  if (!HASH_MISMATCH.test(stderr)) return undefined;
  const isSha1 = git.run(["rev-parse", "--show-object-format"]) === "sha1";
  const [ours, theirs] = isSha1 ? ["SHA-1", "SHA-256"] : ["SHA-256", "SHA-1"];
  const format = isSha1 ? "sha1" : "sha256";
  return new DotError(
    "hash-mismatch",
    `${git.directory} uses ${ours} and ${withoutCredentials(url)} uses ${theirs}: git cannot exchange commits between the two`,
    `use a remote made with \`git init --bare --object-format=${format}\`; or clone this remote, and copy the files into that clone`,
  );
}
