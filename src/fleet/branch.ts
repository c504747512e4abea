import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { complaintOf, type Git } from "./git.js";
import { type MergeOptions, mergeCommits } from "./merge.js";
import { commitOf } from "./objects.js";
import { fetch, follow, push, type Remote } from "./remote.js";
import { privately, type Veil } from "./veil.js";

/** Commits that came and went. It is counted as it happens, so a later failure leaves it true. */
export interface Traffic {
  pulled: number;
  pushed: number;
}

export interface BranchOptions extends MergeOptions {
  readonly veil: Veil;
  readonly traffic: Traffic;
  /** Sees the files that a pull would write, and throws to stop it. */
  readonly vet?: ((incoming: Path[]) => void) | undefined;
}

const PUSH_ATTEMPTS = 5;

/** Takes in what was fetched and pushes the result. Each lost race means one more round. */
export function levelBranch(git: Git, remote: Remote, local: string, options: BranchOptions): void {
  const branch = follow(git, remote, local);
  for (let attempt = 1; attempt <= PUSH_ATTEMPTS; attempt++) {
    const theirs = commitOf(git, `refs/remotes/${remote.name}/${branch}`);
    const ahead = integrate(git, theirs, options);
    if (ahead === 0) return;
    if (push(git, remote, branch) === "pushed") {
      options.traffic.pushed += ahead;
      return;
    }
    privately(() => fetch(git, remote, false));
  }
  throw new DotError(
    "push",
    `the remote of ${git.directory} moved on ${PUSH_ATTEMPTS} times while dot was pushing`,
    "your commits are kept; run `dot sync` again",
  );
}

/** Returns the number of commits that the remote lacks afterwards. */
function integrate(git: Git, theirs: string | undefined, options: BranchOptions): number {
  const ours = commitOf(git, "HEAD");
  if (ours === theirs) return 0;
  const count = (from: string | undefined, without: string | undefined): number =>
    from ? Number(git.run(["rev-list", "--count", from, ...(without ? [`^${without}`] : [])])) : 0;
  const [ahead, behind] = [count(ours, theirs), count(theirs, ours)];
  if (theirs === undefined || behind === 0) return ahead;

  const merge = ours && ahead > 0 ? mergeCommits(git, ours, theirs, options) : { commit: theirs };
  if ("conflicts" in merge) throw conflict(git, merge.conflicts);
  if (ours) options.vet?.(filesBetween(git, ours, merge.commit));
  advance(git, merge.commit, options.veil);
  options.traffic.pulled += behind;
  return ahead > 0 ? ahead + 1 : 0;
}

function filesBetween(git: Git, from: string, to: string): Path[] {
  const names = git.records(["diff-tree", "-r", "-z", "--name-only", "--no-renames", from, to]);
  return names.map((name) => joinPath(git.directory, name));
}

/** A fast-forward changes nothing unless it can keep every uncommitted file, ignored ones too. */
function advance(git: Git, commit: string, veil: Veil): void {
  const flags = ["--quiet", "--ff-only", "--no-autostash", "--no-overwrite-ignore"];
  const result = veil.cover(() =>
    git.attempt(["merge", ...flags, commit], { config: { "submodule.recurse": "false" } }),
  );
  if (result.ok) return;
  const names = [...result.stderr.matchAll(/^\t(.+)$/gm)].map(([, name]) => name);
  throw new DotError(
    "pull",
    names.length > 0
      ? `the remote changed ${names.join(", ")}, which ${git.directory} has uncommitted`
      : `could not pull into ${git.directory}: ${complaintOf(result)}`,
    `commit or move that (see \`git -C ${git.directory} status\`), then run \`dot sync\``,
  );
}

function conflict(git: Git, names: readonly string[]): DotError {
  const paths = names.map((name) => joinPath(git.directory, name));
  return new DotError(
    "merge-conflict",
    `conflict: this host and the remote both changed ${paths.join(", ")}; nothing was pulled or pushed`,
    `see the other side with \`git -C ${git.directory} diff HEAD...@{u}\`, then run ` +
      "`dot sync --prefer local` or `dot sync --prefer remote`; git keeps the version that loses",
  );
}
