import { BlobStore } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { withParentDirectories } from "../../engine/plan/parent-directories.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { readStatus, type Selection, type Status } from "../../engine/status/read-status.js";
import { wantedMode } from "../../engine/status/wanted-mode.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { type Path, rebase } from "../../model/paths.js";
import {
  buildPlan,
  type ReportedChange,
  type Result,
  replacement,
  type Step,
  skipFor,
} from "../../model/plan.js";
import { ABSENT, asCopy, isContent } from "../../model/snapshot.js";
import { Executor } from "../../system/executor/executor.js";
import { expand, toPath } from "../../system/home.js";
import { isDirectory, listNames, lstat } from "../../system/read.js";
import { fetchForReading, fetchForWriting } from "./fetch.js";

/**
 * Writes what the repos want below another directory, as plain files. That directory is empty, so
 * there is nothing to journal.
 */
export async function applyToRoot(
  context: Context,
  typed: string,
  selection: Selection,
  dryRun: boolean,
): Promise<Result> {
  const root = resolveTypedPath(typed);
  if (lstat(root) && (!isDirectory(root) || listNames(root).length > 0)) {
    throw new DotError(
      "not-empty",
      `${root} is not an empty directory`,
      "give --root a new or empty one",
    );
  }
  const below = (target: Path): Path => toPath(rebase(expand(target), "/", expand(root)));
  const { wanted, findings } = await readAllWanted(context, selection, dryRun);
  const modes = new Map([...wanted.directoryModes].map(([path, { mode }]) => [below(path), mode]));
  const steps = findings.map((finding) => stepFor(finding, below(finding.path)));
  const plan = withParentDirectories(context, buildPlan(steps), (path) => modes.get(path));

  const blobStore = new BlobStore(context.ledger, context.inspector);
  const executor = new Executor(0, [], context.inspector, (file) => blobStore.loadBytes(file));
  const changes: ReportedChange[] = [];
  const skipped = [...plan.skipped];
  for (const { path, action, effects } of plan.changes) {
    try {
      if (!dryRun) for (const effect of effects) executor.perform(effect);
      if (action) changes.push({ path, action });
    } catch (error) {
      skipped.push(skipFor(path, toProblem(error, path)));
    }
  }
  return { operation: null, changes, skipped };
}

/** Every file is to be written, so each download and secret is fetched. No pin is recorded. */
async function readAllWanted(
  context: Context,
  selection: Selection,
  dryRun: boolean,
): Promise<Status> {
  const classify = (wanted?: Wanted): Promise<Status> =>
    readStatus(context, { ...selection, wanted, orphans: false });
  const seen = await classify();
  if (dryRun) return seen;
  const whole = await fetchForReading(context, seen.wanted);
  const status = whole ? await classify(whole) : seen;
  return (await fetchForWriting(context, status, { classify, isSelected: () => true })).status;
}

function stepFor({ path, entry, problem, wanted, source }: Finding, place: Path): Step {
  if (problem) return skipFor(path, problem);
  if (!entry || entry.origin.type === "directory") return undefined;
  const content = entry.origin.type === "file" ? source : wanted;
  if (!isContent(content)) return undefined;
  const after = asCopy(content, wantedMode(entry, content, { actual: ABSENT, linkKind: "none" }));
  return {
    path: place,
    action: "create",
    effects: [replacement(place, ABSENT, after)],
    records: [],
  };
}
