import { readDirectories } from "../../ledger/entries.js";
import { problemOf } from "../../model/errors.js";
import { type Finding, isEditedLeftover, isEncrypted } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  directoryRecord,
  type LedgerRecord,
  planOf,
  type Result,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import { ABSENT, copyOf, isContent } from "../../model/snapshot.js";
import { operate } from "../operate/operate.js";
import { directoryRemovals, emptiedBy } from "../operate/prune.js";
import type { Session } from "../session/session.js";
import { isInUse } from "../survey/judge-directories.js";
import { type Selection, survey } from "../survey/survey.js";

export interface CleanOptions extends Selection {
  /** Delete edited leftovers too. */
  readonly force?: boolean | undefined;
  readonly orphans?: boolean | undefined;
  /** Forget leftovers instead of deleting them. */
  readonly keep?: boolean | undefined;
}

/** Deletes what no repo wants any more, and the directories that dot made for it. */
export function clean(session: Session, options: CleanOptions): Promise<Result> {
  return session.exclusive(async () => {
    const { wanted, findings } = await survey(session, {
      ...options,
      orphans: options.orphans ?? false,
    });
    const plan = planOf(findings.map((finding) => cleanStep(finding, options)));
    const directories = readDirectories(session.db);
    const mayGo = (path: Path): boolean =>
      directories.get(path)?.made === true && !isInUse(wanted, path);
    const emptied = directoryRemovals(
      session.inspector,
      emptiedBy(plan.changes, mayGo),
      directories,
    );
    return operate(session, { ...plan, changes: [...plan.changes, ...emptied] });
  });
}

function cleanStep(finding: Finding, { force, keep }: CleanOptions): Change | Skip | undefined {
  const { path, state, entry, problem } = finding;
  if (problem && !entry) return skipFor(path, problem);
  if (state !== "leftover" && state !== "orphan") return undefined;
  if (keep) return state === "leftover" ? forgetting(finding) : undefined;
  if (isEditedLeftover(finding) && !force) {
    const hint =
      "`dot clean --force` deletes it, `dot clean --keep` keeps it, `dot track <file>` manages it again";
    return { path, reason: "edited since its repo had it", hint };
  }
  try {
    const { onDisk, actual } = finding;
    return {
      path,
      action: "delete",
      effects: [{ path, before: onDisk, after: ABSENT }],
      records: recordsOf(finding),
      versions: isContent(actual) ? { before: actual, after: ABSENT } : undefined,
      secret: isEncrypted(finding),
    };
  } catch (error) {
    return skipFor(path, problemOf(error, path));
  }
}

/** A link whose source is gone is worth keeping only as the file that it stood for. */
function forgetting(finding: Finding): Change {
  const { path, onDisk, actual } = finding;
  const isBareLink = onDisk.kind === "symlink" && actual.kind === "file";
  const effects = isBareLink ? [{ path, before: onDisk, after: copyOf(actual) }] : [];
  return {
    path,
    action: "forget",
    effects,
    records: recordsOf(finding),
    secret: isEncrypted(finding),
  };
}

function recordsOf({ path, base, directory }: Finding): LedgerRecord[] {
  if (base) return [baseRecord(path, base, null)];
  return directory ? [directoryRecord(path, directory, null)] : [];
}
