import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { detectClonedLedger } from "../../engine/hosts/identity.js";
import { knownHosts } from "../../engine/hosts/known-hosts.js";
import { findHost } from "../../engine/hosts/summaries.js";
import { HOST_NAME } from "../../hosts/state-format.js";
import { aliasHost } from "../../ledger/hosts.js";
import { DotError } from "../../model/errors.js";
import { asPath } from "../../model/paths.js";
import { NO_CHANGES, type Result } from "../../model/plan.js";
import { shellWord } from "../../model/shell-word.js";

/** This host's new name reaches the others; another's is a label that stays here. Profiles stay. */
export async function renameHost(
  context: Context,
  typed: string | undefined,
  name: string,
): Promise<Result> {
  detectClonedLedger(context);
  const host = findHost(context, typed ?? context.host.id);
  if (!HOST_NAME.test(name) || /[\s#]/.test(name)) {
    const hint = "use up to 100 characters, without spaces or #";
    throw new DotError("usage", `"${name}" cannot name a host`, hint);
  }
  if (name === host.name) return NO_CHANGES;
  if (knownHosts(context).some((other) => other.name === name)) {
    const hint = `choose another, or run \`dot hosts forget ${shellWord(name)}\` if that machine is gone`;
    throw new DotError("usage", `there is already a host named ${name}`, hint);
  }
  const change = { path: asPath(name), action: "rename" };
  if (host.self) {
    const record = { table: "settings", key: "hostName", before: host.name, after: name } as const;
    return executePlan(context, {
      changes: [{ ...change, effects: [], records: [record] }],
      skipped: [],
    });
  }
  if (!context.dryRun) context.write((ledger) => aliasHost(ledger, host.id, name));
  return { operation: null, changes: [change], skipped: [] };
}
