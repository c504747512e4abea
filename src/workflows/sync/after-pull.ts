import { repoStatus } from "../../git/status.js";
import { shellPath, shellWord } from "../../model/shell-word.js";
import { openUp } from "../repo/source-modes.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import type { RepoSync } from "./repo.js";

/**
 * Reads the repos again, gives the files that git wrote their permissions, and only then runs the
 * user's post-merge hooks. Returns the reading, unless a hook may have changed the repos since.
 */
export async function finishPulls(
  session: Session,
  syncs: readonly RepoSync[],
): Promise<Wanted | undefined> {
  let wanted: Wanted | undefined;
  try {
    wanted = await Wanted.read(session);
    for (const { repo, veil } of syncs) {
      const open = wanted.open.find((each) => each.repo.name === repo.name);
      if (open) openUp(veil, open);
    }
  } finally {
    for (const { exchanged } of syncs) {
      for (const { git, hooks } of exchanged.merged.values()) {
        git.attempt(["update-index", "-q", "--refresh"]);
        if (await hooks.run(git, "post-merge", ["0"])) wanted = undefined;
      }
      exchanged.merged.clear();
    }
  }
  return wanted;
}

/** Says what the user might expect `sync` to have done, and it has not. */
export async function noteWhatIsLeft({ dryRun, reporter }: Session, sync: RepoSync): Promise<void> {
  const { repo, checkouts, skipped, exchanged } = sync;
  const hasWorked = exchanged.committed.size + exchanged.pulled + exchanged.pushed > 0;
  const passedOver = hasWorked ? checkouts.flatMap(({ hooks }) => hooks.passedOver()) : [];
  if (passedOver.length > 0) {
    reporter.warn(
      `${passedOver.join(", ")} did not run, as ${repo.name} is not trusted; see \`dot repo trust ${shellWord(repo.name)}\``,
    );
  }
  if (dryRun || skipped.length > 0 || checkouts.length === 0) return;
  // `drift` sends people here for any uncommitted file, so the ones that are not dot's need a word.
  if ((await repoStatus(repo)).uncommitted === 0) return;
  reporter.note(
    `${repo.name} has uncommitted files that dot does not manage; \`git -C ${shellPath(repo.path)} status\` lists them`,
  );
}
