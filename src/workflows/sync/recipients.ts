import { isSecret } from "../../model/finding.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import { type RepoSync, syncRepo } from "./repo.js";

/**
 * Encrypts a repo's secrets again where its recipients have changed, and sends that on. Only just
 * after a pull: two hosts that each did it offline would conflict over the same plain text.
 */
export async function withSecretsRenewed(
  session: Session,
  wanted: Wanted,
  synced: RepoSync,
): Promise<RepoSync> {
  const { repo, git, channel, skipped } = synced;
  const isCurrent = (channel !== undefined || git === "local") && skipped.length === 0;
  if (session.dryRun || !repo.trusted || !isCurrent) return synced;
  const hasSecrets = [...wanted.entries.values()].some(
    (entry) => entry.repo === repo.name && isSecret({ entry }),
  );
  if (!hasSecrets) return synced;

  const { save } = await import("../track/save.js");
  const { changes } = await save(session, {
    repo: repo.name,
    only: (finding) => finding.state === "ok" && isSecret(finding),
  });
  if (changes.length === 0) return synced;
  session.reporter.note(
    `the recipients of ${repo.name} have changed: its secrets were encrypted again`,
  );
  const again = await syncRepo(session, repo, await survey(session, { orphans: false }), undefined);
  return {
    ...again,
    pulled: synced.pulled + again.pulled,
    pushed: synced.pushed + again.pushed,
    committed: [...synced.committed, ...again.committed],
  };
}
