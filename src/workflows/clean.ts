import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { emptiedBy, planDirectoryRemovals } from "../engine/plan/empty-directories.js";
import { isInUse } from "../engine/status/classify-directories.js";
import { readStatus, type Selection } from "../engine/status/read-status.js";
import { readDirectories } from "../ledger/bases.js";
import { toProblem } from "../model/errors.js";
import {
  awaitsFetch,
  buildBase,
  type Finding,
  isEditedLeftover,
  isEncrypted,
} from "../model/finding.js";
import { withDropped } from "../model/part.js";
import type { Path } from "../model/paths.js";
import {
  baseRecord,
  buildPlan,
  type Change,
  directoryRecord,
  type LedgerRecord,
  type Result,
  replacement,
  type Step,
  skipFor,
} from "../model/plan.js";
import { asCopy, isContent } from "../model/snapshot.js";

export interface CleanOptions extends Selection {
  /** Delete edited leftovers too. */
  readonly force?: boolean | undefined;
  readonly orphans?: boolean | undefined;
  /** Forget leftovers instead of deleting them. */
  readonly keep?: boolean | undefined;
}

/** Deletes what no repo wants any more, and the directories that dot made for it. */
export function clean(context: Context, options: CleanOptions): Promise<Result> {
  return context.exclusive(async () => {
    const { wanted, findings } = await readStatus(context, {
      ...options,
      orphans: options.orphans ?? false,
    });
    const plan = buildPlan(findings.map((finding) => planClean(finding, options)));
    const directories = readDirectories(context.ledger);
    // A directory also goes where a file is now wanted in its place.
    const mayGo = (path: Path): boolean =>
      (directories.get(path)?.made === true || wanted.bans(path)) &&
      (wanted.entries.has(path) || !isInUse(wanted, path));
    const emptied = planDirectoryRemovals(
      context.inspector,
      emptiedBy(plan.changes, mayGo),
      directories,
    );
    return executePlan(context, { ...plan, changes: [...plan.changes, ...emptied] });
  });
}

function planClean(finding: Finding, { force, keep }: CleanOptions): Step {
  const { path, state, entry, problem } = finding;
  if (problem && !entry && !awaitsFetch(finding)) return skipFor(path, problem);
  if (state !== "leftover" && state !== "orphan") return undefined;
  if (keep && finding.isBanned) {
    return { path, reason: "the manifest wants it absent", hint: "take that out with `dot edit`" };
  }
  if (keep) return state === "leftover" ? planForget(finding) : undefined;
  if (isEditedLeftover(finding) && !force) {
    const hint =
      "`dot clean --force` deletes it, `dot clean --keep` keeps it, `dot track <file>` manages it again";
    return { path, reason: "edited since its repo had it", hint };
  }
  try {
    // An orphan is first read here, which can fail. Where only some keys were dropped, what is
    // wanted stays.
    const { onDisk, actual, wanted: after, partial } = finding;
    return {
      path,
      action: partial ? "remove" : "delete",
      effects: [replacement(path, onDisk, after)],
      records: forgetRecords(finding),
      versions: isContent(actual) ? { before: actual, after } : undefined,
      secret: isEncrypted(finding),
    };
  } catch (error) {
    return skipFor(path, toProblem(error, path));
  }
}

/** A link whose source is gone is replaced by the file that it led to. */
function planForget(finding: Finding): Change {
  const { path, onDisk, actual } = finding;
  const isLinkToFile = onDisk.kind === "symlink" && actual.kind === "file";
  const effects = isLinkToFile ? [replacement(path, onDisk, asCopy(actual))] : [];
  return {
    path,
    action: "forget",
    effects,
    records: forgetRecords(finding),
    keeps: finding.entry && [finding.wanted],
    secret: isEncrypted(finding),
  };
}

function forgetRecords({ path, entry, base, directory, wanted }: Finding): LedgerRecord[] {
  if (entry?.part && isContent(wanted)) {
    return [
      baseRecord(path, base, buildBase({ ...entry, part: withDropped(entry.part, []) }, wanted)),
    ];
  }
  if (base) return [baseRecord(path, base, null)];
  return directory ? [directoryRecord(path, directory, null)] : [];
}
