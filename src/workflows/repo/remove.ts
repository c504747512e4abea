import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planUnlink } from "../../engine/plan/unlink.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { readBases } from "../../ledger/bases.js";
import { toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { baseRecord, type Change, type Result } from "../../model/plan.js";
import { isBare, type Repo } from "../../model/repo.js";
import { repoChange } from "./change.js";

/** Unregisters a repo. Its links become real files, and nothing is deleted. */
export function removeRepo(context: Context, name: string | undefined): Promise<Result> {
  return context.exclusive(async () => {
    const repo = findRepo(context, name);
    const sources = await deployedBy(context, repo);
    const bases = readBases(context.ledger);
    const changes = [...sources].map(([path, source]): Change => {
      const base = bases.get(path);
      // A linked directory becomes a real one when its files are written.
      // The links of a bare repo lead to files that stay where they are.
      const effects =
        base?.method === "directory" || isBare(repo) ? [] : planUnlink(context, path, source, base);
      return {
        path,
        action: effects.length > 0 ? "copy" : null,
        effects,
        records: [baseRecord(path, base, null)],
      };
    });
    return executePlan(context, {
      changes: [...changes, repoChange("remove", repo, null)],
      skipped: [],
      atomic: true,
    });
  });
}

/**
 * A repo's targets, each with its source. For a repo that cannot be read, they come from the
 * ledger.
 */
export async function deployedBy(context: Context, repo: Repo): Promise<Map<Path, Path | null>> {
  const sources = new Map<Path, Path | null>();
  try {
    const { findings } = await readStatus(context, { repo: repo.name, orphans: false });
    for (const { path, entry } of findings) if (entry) sources.set(path, entry.source);
  } catch (error) {
    context.reporter.warn(toProblem(error).message);
  }
  for (const [path, base] of readBases(context.ledger)) {
    if (base.repo === repo.name && !sources.has(path)) sources.set(path, base.source);
  }
  return sources;
}
