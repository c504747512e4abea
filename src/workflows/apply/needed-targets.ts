import type { Context } from "../../engine/context.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { ReadOptions } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import { deploy } from "./deploy.js";

export interface NeededOptions {
  readonly reading?: ReadOptions;
  readonly force?: boolean | undefined;
  readonly isSelected?: (finding: Finding) => boolean;
}

/**
 * Deploys the targets that a step needs, in an operation of their own. It reports no skip, because
 * the round for all files meets those again.
 */
export async function deployNeeded(
  context: Context,
  paths: readonly Path[],
  { reading, force = false, isSelected = () => true }: NeededOptions,
): Promise<Result> {
  const wanted = await Wanted.read(context, reading);
  const status = await readStatus(context, { wanted, paths, orphans: false, lenient: true });
  const due = { wanted, paths: [], findings: status.findings.filter(isSelected) };
  const result = await deploy(context, due, { actions: false, overwrites: () => force });
  return { ...result, skipped: [] };
}
