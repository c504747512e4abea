import type { Context } from "../../engine/context.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { isEncrypted } from "../../model/finding.js";
import type { RepoSync } from "./repo-sync.js";

/**
 * Encrypts a repo's secrets again where its recipients have changed, and says if it did. It runs
 * only after a pull: two hosts that each did it offline would conflict over the same plain text.
 */
export async function renewSecrets(
  context: Context,
  wanted: Wanted,
  synced: RepoSync,
): Promise<boolean> {
  const { repo, git, fetchedRemote, skipped } = synced;
  const isCurrent = (fetchedRemote !== undefined || git === "local") && skipped.length === 0;
  if (context.dryRun || !repo.trusted || !isCurrent) return false;
  const hasSecrets = [...wanted.entries.values()].some(
    (entry) => entry.repo === repo.name && isEncrypted({ entry }),
  );
  if (!hasSecrets) return false;

  const { save } = await import("../save/save.js");
  const { changes } = await save(context, {
    repo: repo.name,
    only: (finding) => finding.state === "ok" && isEncrypted(finding),
  });
  if (changes.length === 0) return false;
  context.reporter.note(
    `the recipients of ${repo.name} have changed: its secrets were encrypted again`,
  );
  return true;
}
