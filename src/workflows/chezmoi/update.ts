import type { Context } from "../../engine/context.js";
import { joinResults, NO_CHANGES } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { type Applied, type ApplyOptions, apply } from "../apply/apply.js";
import { renewConfigs } from "../init.js";
import { type Synced, sync } from "../sync/sync.js";

export interface UpdateOptions {
  /** Makes the config anew from its template, after the pull. */
  readonly init: boolean;
  /** Without this, it only pulls. */
  readonly apply: ApplyOptions | undefined;
}

export interface Updated extends Applied, Pick<Synced, "repos"> {}

/** Unlike `pull`, it goes on as `apply` does: also for an untrusted repo, and with its questions. */
export async function update(
  context: Context,
  { name: repo }: Repo,
  options: UpdateOptions,
): Promise<Updated> {
  const pulled = await sync(context, { repo, onlyPulls: true, deploys: false });
  const { repos } = pulled;
  if (!options.apply || repos.some(({ skipped }) => skipped.length > 0))
    return { ...joinResults([pulled]), repos, conflicts: [] };
  const ask = options.apply.ask?.question;
  const renewed = options.init ? await renewConfigs(context, { ask }) : NO_CHANGES;
  const applied = await apply(context, { ...options.apply, repo });
  return { ...applied, ...joinResults([pulled, renewed, applied]), repos };
}
