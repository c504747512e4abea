import { isEncrypted } from "../../model/finding.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import type { RepoSync } from "./repo.js";

/**
 * Encrypts a repo's secrets again where its recipients have changed, and says if it did. Only just
 * after a pull: two hosts that each did it offline would conflict over the same plain text.
 */
export async function renewSecrets(
  session: Session,
  wanted: Wanted,
  synced: RepoSync,
): Promise<boolean> {
  const { repo, git, channel, skipped } = synced;
  const isCurrent = (channel !== undefined || git === "local") && skipped.length === 0;
  if (session.dryRun || !repo.trusted || !isCurrent) return false;
  const hasSecrets = [...wanted.entries.values()].some(
    (entry) => entry.repo === repo.name && isEncrypted({ entry }),
  );
  if (!hasSecrets) return false;

  const { save } = await import("../track/save.js");
  const { changes } = await save(session, {
    repo: repo.name,
    only: (finding) => finding.state === "ok" && isEncrypted(finding),
  });
  if (changes.length === 0) return false;
  session.reporter.note(
    `the recipients of ${repo.name} have changed: its secrets were encrypted again`,
  );
  return true;
}
