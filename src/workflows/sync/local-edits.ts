import type { Side } from "../../git/merge-file.js";
import { readSettings } from "../../ledger/settings.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { joinResults, type Result } from "../../model/plan.js";
import { apply } from "../apply/apply.js";
import { merge } from "../edit/merge.js";
import { remember } from "../hosts/identity.js";
import type { Session } from "../session/session.js";
import { save } from "../track/save.js";
import type { RepoSync } from "./repo.js";

/** The setting that lists the edits which `sync --save` could not save, because of a conflict. */
const REFUSED = "refusedEdits";

export interface EditOptions {
  readonly repo?: string | undefined;
  /** Save local edits, after the pull. */
  readonly save?: boolean | undefined;
  /** Whose version wins a conflict between hosts. */
  readonly prefer?: Side | undefined;
}

/** After the pull: joins and saves local edits, and settles conflicts as `--prefer` says. */
export async function takeInEdits(
  session: Session,
  syncs: readonly RepoSync[],
  { repo, save: saves, prefer }: EditOptions,
): Promise<Result> {
  const names = new Set(syncs.flatMap((it) => (it.git === "halted" ? [] : it.repo.name)));
  const isOurs = (finding: Finding): boolean => finding.repo === null || names.has(finding.repo);
  const refused = new Set(readRefused(session));
  // A file that was there before dot has no base, and an edit that nobody tried to share is not up
  // for `--prefer`.
  const isContested = (finding: Finding): boolean => {
    const { state, hostConflict, base, path } = finding;
    if (state !== "conflict" || !isOurs(finding)) return false;
    return hostConflict !== undefined || (base !== undefined && (saves || refused.has(path)));
  };

  const results: Result[] = [];
  // What does not merge by itself is named by `save`, or settled by `--prefer`.
  if (saves) results.push({ ...(await merge(session, { repo, only: isContested })), skipped: [] });
  const forced = { repo, force: true, only: isContested };
  if (prefer)
    results.push(await (prefer === "ours" ? save(session, forced) : apply(session, forced)));
  if (saves) results.push(await save(session, { repo, only: isOurs }));
  return joinResults(results);
}

/** So that `sync --prefer` can settle later what `sync --save` has run into. */
export function noteRefusedEdits(
  session: Session,
  findings: readonly Finding[],
  saved: Result,
): void {
  if (session.dryRun) return;
  const before = readRefused(session);
  const tried = new Set([...before, ...saved.skipped.map(({ path }) => path)]);
  const now = findings.filter(({ path, state }) => state === "conflict" && tried.has(path));
  const paths = now.map(({ path }) => path);
  if (paths.join("\0") === before.join("\0")) return;
  remember(session, REFUSED, paths.length > 0 ? JSON.stringify(paths) : null);
}

function readRefused({ db }: Session): Path[] {
  return JSON.parse(readSettings(db)[REFUSED] ?? "[]");
}
