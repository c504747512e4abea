import {
  type Comparison,
  compareContent,
  type LabelledContent,
  type ShowOptions,
} from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { localSide } from "../../engine/plan/host-conflicts.js";
import { cacheFor } from "../../engine/status/cache/clean-cache.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import type { Ledger } from "../../ledger/ledger.js";
import { toProblem } from "../../model/errors.js";
import {
  changedKeys,
  type Finding,
  isEncrypted,
  isHostConflict,
  isInUnfetchedDirectory,
} from "../../model/finding.js";
import { isExecutable, withExecutable } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import { ABSENT, asCopy, modeOf, type Snapshot, sameSnapshot } from "../../model/snapshot.js";
import { parseVersionSpec } from "../../model/version-spec.js";

export interface Difference extends Comparison {
  readonly state: Finding["state"] | null;
}

export interface Differences {
  readonly comparisons: readonly Difference[];
  /** What could not be compared. */
  readonly skipped: readonly Skip[];
}

export type DiffOptions = Selection & ShowOptions;

/** Repo against disk, for every wanted file that is not `ok`. */
export async function diff(context: Context, options: DiffOptions): Promise<Differences> {
  const { findings } = await readStatus(context, {
    ...options,
    orphans: false,
    cache: cacheFor(context, options),
  });
  const comparisons: Difference[] = [];
  for (const finding of findings) {
    if (finding.state === "ok" || (finding.wanted.kind === "absent" && !finding.hostConflict))
      continue;
    comparisons.push({
      ...(await compareFinding(context.ledger, finding, options)),
      state: finding.state,
    });
  }
  const skipped = findings.flatMap((it) =>
    it.problem && !isInUnfetchedDirectory(it) ? skipFor(it.path, it.problem) : [],
  );
  return { comparisons, skipped };
}

/** Compares an earlier version with the disk, for every file whose history is long enough. */
export async function diffAt(
  context: Context,
  options: DiffOptions,
  at: string,
): Promise<Differences> {
  const { requireHistoryTargets, findHistoryTargets, contentAt, versionAt } = await import(
    "../../engine/past-content.js"
  );
  const { paths, targets } = await findHistoryTargets(context, options);
  requireHistoryTargets(paths, targets);
  const spec = parseVersionSpec(at, Date.now());
  const comparisons: Difference[] = [];
  const skipped: Skip[] = [];
  for (const target of targets) {
    const { path, finding, named } = target;
    if (finding?.entry?.origin.type === "directory") continue;
    try {
      // For a file that the user named, a history that is too short is an error.
      const then = versionAt(context, target, spec) ?? (named && contentAt(context, target, spec));
      const snapshot =
        finding && !finding.problem ? finding.actual : context.inspector.snapshot(path);
      if (!then || sameSnapshot(then.snapshot, snapshot)) continue;
      const from = { label: `${path} (${then.label})`, snapshot: then.snapshot };
      const comparison = await compareContent(context.ledger, path, from, onDisk(path, snapshot), {
        ...options,
        secret: then.secret,
      });
      comparisons.push({ ...comparison, state: finding?.state ?? null });
    } catch (error) {
      const problem = toProblem(error, path);
      if (named || problem.code === "usage" || problem.code === "no-such-version") throw error;
      skipped.push(skipFor(path, problem));
    }
  }
  return { comparisons, skipped };
}

export async function compareFinding(
  ledger: Ledger,
  finding: Finding,
  shown: ShowOptions = {},
): Promise<Comparison> {
  const options = { ...shown, secret: isEncrypted(finding) };
  const { path, repo, wanted, actual, state } = finding;
  if (isHostConflict(finding)) {
    const { source, readTheirs } = finding.hostConflict;
    const ours = localSide(finding);
    const file = readTheirs().get(source);
    // git has no permissions to compare but the executable bit.
    const mode = withExecutable(modeOf(ours) ?? 0o600, isExecutable(modeOf(file ?? ABSENT) ?? 0));
    const theirs = {
      label: `${path} (on the other host)`,
      snapshot: file ? asCopy(file, mode) : ABSENT,
    };
    return compareContent(
      ledger,
      path,
      theirs,
      { label: `${path} (here)`, snapshot: ours },
      options,
    );
  }
  const from = { label: `${path} (in ${repo})`, snapshot: wanted };
  const to = onDisk(path, actual);
  const comparison = await compareContent(ledger, path, from, to, options);
  if (finding.entry?.part?.type === "keys") return { ...comparison, keys: changedKeys(finding) };
  if (state !== "unlinked" || comparison.note || comparison.patch) return comparison;
  return { ...comparison, note: "The content is the same; it is not linked or copied as wanted." };
}

export function onDisk(path: Path, snapshot: Snapshot): LabelledContent {
  return { label: `${path} (${snapshot.kind === "absent" ? "not " : ""}on disk)`, snapshot };
}
