import type { Context } from "../../engine/context.js";
import { findHost } from "../../engine/hosts/summaries.js";
import { markForgotten } from "../../ledger/hosts.js";
import { DotError } from "../../model/errors.js";
import { asPath } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";

export function forgetHost(context: Context, typed: string): Result {
  const { id, name, self } = findHost(context, typed);
  if (self) {
    const hint = "`dot sync --no-share` withdraws its state from the remotes";
    throw new DotError("usage", `${name} is this host, which cannot forget itself`, hint);
  }
  if (!context.dryRun) markForgotten(context.ledger, id);
  return { operation: null, changes: [{ path: asPath(name), action: "forget" }], skipped: [] };
}
