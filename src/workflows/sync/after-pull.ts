import type { Context, Reporter } from "../../engine/context.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { repoStatus } from "../../git/status.js";
import { typedGit } from "../../git/typed-command.js";
import { isBare } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { restoreSourceModes } from "../repo/source-modes.js";
import type { RepoSync } from "./repo-sync.js";

/**
 * Reads the repos again, gives the files that git wrote their permissions, and only then runs the
 * user's post-merge hooks.
 */
export async function finishPulls(context: Context, syncs: readonly RepoSync[]): Promise<void> {
  try {
    const wanted = await Wanted.read(context);
    for (const { repo, privateCheckout } of syncs) {
      const open = openRepoNamed(wanted.open, repo.name);
      if (open) restoreSourceModes(privateCheckout, open);
    }
  } finally {
    for (const each of syncs) if (!isBare(each.repo)) await runPostMerge(each);
  }
}

/** A bare repo's files arrive only when they are deployed, so its hooks wait for that. */
export async function runPostMerge({ checkoutSync }: RepoSync): Promise<void> {
  for (const { git, hooks } of checkoutSync.merged.values()) {
    git.attempt(["update-index", "-q", "--refresh"]);
    await hooks.run(git, "post-merge", ["0"]);
  }
  checkoutSync.merged.clear();
}

/** Names the hooks that git would have run, and dot has not. */
export function warnOfHooks(reporter: Reporter, { repo, checkouts, checkoutSync }: RepoSync): void {
  const hasWorked = checkoutSync.committed.size + checkoutSync.pulled + checkoutSync.pushed > 0;
  const passedOver = hasWorked ? checkouts.flatMap(({ hooks }) => hooks.passedOver()) : [];
  if (passedOver.length > 0) {
    reporter.warn(
      `${passedOver.join(", ")} did not run, as ${repo.name} is not trusted; see \`dot repo trust ${shellWord(repo.name)}\``,
    );
  }
}

/** `drift` suggests `sync` for any uncommitted file, so `sync` must say why it leaves those that are not dot's. */
export async function noteUnmanagedFiles(
  { dryRun, reporter }: Pick<Context, "dryRun" | "reporter">,
  { repo, checkouts, skipped }: RepoSync,
): Promise<void> {
  if (dryRun || isBare(repo) || skipped.length > 0 || checkouts.length === 0) return;
  if ((await repoStatus(repo)).uncommitted === 0) return;
  reporter.note(
    `${repo.name} has uncommitted files that dot does not manage; \`${typedGit(repo.path)} status\` lists them`,
  );
}
