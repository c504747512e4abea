import type { Context } from "../../engine/context.js";
import { saveSetting } from "../../engine/hosts/identity.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readSettings } from "../../ledger/settings.js";
import type { Finding } from "../../model/finding.js";
import type { MergeSide } from "../../model/merger.js";
import type { Path } from "../../model/paths.js";
import { joinResults, type Result } from "../../model/plan.js";
import { apply } from "../apply/apply.js";
import { merge } from "../merge/merge.js";
import { save } from "../save/save.js";
import type { RepoSync } from "./repo-sync.js";

/** The setting that lists the edits which `sync --save` could not save, because of a conflict. */
const REFUSED = "refusedEdits";

export interface LocalEditOptions {
  readonly repo?: string | undefined;
  /** Save local edits, after the pull. */
  readonly save?: boolean | undefined;
  /** Whose version wins a conflict between hosts. */
  readonly prefer?: MergeSide | undefined;
}

/**
 * Runs after the pull. It merges and saves local edits, and resolves conflicts as `--prefer` says.
 */
export async function takeInEdits(
  context: Context,
  syncs: readonly RepoSync[],
  { repo, save: saves, prefer }: LocalEditOptions,
): Promise<Result> {
  const names = new Set(syncs.flatMap((it) => (it.git === "halted" ? [] : it.repo.name)));
  const isOurs = (finding: Finding): boolean => finding.repo === null || names.has(finding.repo);
  const refused = new Set(readRefused(context.ledger));
  // `--prefer` applies neither to a file without a base, which was there before dot, nor to an edit
  // that nobody tried to save.
  const isContested = (finding: Finding): boolean => {
    const { state, hostConflict, base, path } = finding;
    if (state !== "conflict" || !isOurs(finding)) return false;
    return hostConflict !== undefined || (base !== undefined && (saves || refused.has(path)));
  };

  const results: Result[] = [];
  // A conflict that does not merge by itself is reported by `save`, or resolved by `--prefer`.
  if (saves) results.push({ ...(await merge(context, { repo, only: isContested })), skipped: [] });
  const forced = { repo, force: true, only: isContested };
  if (prefer)
    results.push(await (prefer === "ours" ? save(context, forced) : apply(context, forced)));
  if (saves) results.push(await save(context, { repo, only: isOurs }));
  return joinResults(results);
}

/**
 * Records the edits that `sync --save` could not save, so that `sync --prefer` can resolve them
 * later.
 */
export function noteRefusedEdits(
  context: Context,
  findings: readonly Finding[],
  saved: Result,
): void {
  if (context.dryRun) return;
  const before = readRefused(context.ledger);
  const tried = new Set([...before, ...saved.skipped.map(({ path }) => path)]);
  const now = findings.filter(({ path, state }) => state === "conflict" && tried.has(path));
  const paths = now.map(({ path }) => path);
  if (paths.join("\0") === before.join("\0")) return;
  saveSetting(context, REFUSED, paths.length > 0 ? JSON.stringify(paths) : null);
}

function readRefused(ledger: Ledger): Path[] {
  return JSON.parse(readSettings(ledger)[REFUSED] ?? "[]");
}
