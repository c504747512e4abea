import type { Context } from "../../engine/context.js";
import { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError, toProblem } from "../../model/errors.js";
import { buildBase, type Finding, isEncrypted, isHostConflict } from "../../model/finding.js";
import {
  baseRecord,
  type Change,
  joinResults,
  NO_CHANGES,
  type Result,
  replacement,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import { type FileSnapshot, sameContent, sameSnapshot } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import { freeMemoryAfterText } from "../../system/memory.js";
import { deploySettled } from "../apply/deploy.js";
import { protectedSource } from "../save/plan.js";
import { planMergedSource } from "./host-conflict.js";
import { type Conflict, isMergeable, type MergeTool, Resolver } from "./resolver.js";

export interface MergeOptions extends Selection {
  /** Without one, only what needs no editor is merged. */
  readonly tool?: MergeTool | undefined;
  /** Only the findings that pass this test are merged. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  readonly allowSecret?: boolean | undefined;
}

interface Resolution {
  readonly conflict: Finding;
  readonly bytes: Buffer;
}

/** Merges both sides of each conflict, on disk and in the repo. */
export async function merge(context: Context, options: MergeOptions): Promise<Result> {
  const { paths, findings } = await readStatus(context, { ...options, orphans: false });
  const resolver = new Resolver(context, options.tool);
  const skipped: Skip[] = [];
  const resolutions: Resolution[] = [];
  let written: Result = NO_CHANGES;
  try {
    for (const finding of options.only ? findings.filter(options.only) : findings) {
      const { path, state, problem } = finding;
      try {
        if (state === "conflict")
          resolutions.push({ conflict: finding, bytes: await resolver.resolve(finding) });
        else if (paths.includes(path))
          skipped.push(problem ? skipFor(path, problem) : noConflict(finding));
      } catch (error) {
        skipped.push(skipFor(path, toProblem(error, path)));
      }
    }
    for (const { bytes } of resolutions) freeMemoryAfterText(bytes);
    if (resolutions.length > 0)
      written = await context.exclusive(() => write(context, resolutions, options));
    const followed = await deploySettled(context, findings, written, { actions: false });
    return joinResults([{ operation: null, changes: [], skipped }, written, followed]);
  } finally {
    resolver.finish(written.changes.map(({ path }) => path));
  }
}

function noConflict({ path, state }: Finding): Skip {
  const hint = state === "ok" ? undefined : "`dot drift` shows what settles it";
  return { path, reason: `there is no conflict: it is ${state}`, hint, expected: true };
}

/** An editor may have been open for a long time, so both sides are read again. */
async function write(
  context: Context,
  resolutions: readonly Resolution[],
  options: MergeOptions,
): Promise<Result> {
  const paths = resolutions.map(({ conflict }) => conflict.path);
  const { wanted, findings } = await readStatus(context, { paths, orphans: false, lenient: true });
  const builder = new TrackPlanBuilder(context, wanted, options.allowSecret ?? false);
  for (const { conflict, bytes } of resolutions) {
    const { path } = conflict;
    const current = findings.find((finding) => finding.path === path);
    if (current && isUnchanged(conflict, current) && isHostConflict(current)) {
      const step = planMergedSource(builder, current, bytes);
      builder.steps.push(await step.catch((error) => skipFor(path, toProblem(error, path))));
    } else if (current && isUnchanged(conflict, current) && isMergeable(current)) {
      builder.steps.push(...(await planMerged(builder, current, bytes)));
    } else {
      builder.steps.push({ path, reason: "it changed during the merge", hint: "merge it again" });
    }
  }
  return builder.execute(false);
}

/** Whether a file still stands as it did before the user was asked about it. */
export function isUnchanged(before: Finding, now: Finding): boolean {
  if (before.hostConflict?.theirVersion !== now.hostConflict?.theirVersion) return false;
  if (before.hostConflict)
    return sameSnapshot(before.actual, now.actual) && sameSnapshot(before.source, now.source);
  return sameContent(before.actual, now.actual) && sameContent(before.wanted, now.wanted);
}

async function planMerged(
  builder: TrackPlanBuilder,
  current: Conflict,
  bytes: Buffer,
): Promise<(Change | Skip)[]> {
  const { path, entry } = current;
  const content = fileSnapshot(bytes, current.wanted.mode);
  try {
    const protection = protectedSource(entry);
    if (protection)
      throw new DotError("save-if", protection.reason, "change `save_if` with `dot edit`");
    return [await builder.planFile({ entry, current, content, action: "merge", fresh: false })];
  } catch (error) {
    const { reason, hint } = skipFor(path, toProblem(error, path));
    return [
      onDiskOnly(current, content),
      { path, reason: `merged here, but not saved: ${reason}`, hint },
    ];
  }
}

/**
 * For each part in which this host and the repo changed different keys: the change that brings the
 * repo's keys to the target. The keys that were changed here stay a local edit.
 */
export async function planJoinedParts(
  { ledger }: Context,
  findings: readonly Finding[],
): Promise<Change[]> {
  const changes: Change[] = [];
  for (const conflict of findings.filter(isMergeable)) {
    const joined = await joinedPart(ledger, conflict);
    if (joined) changes.push(onDiskOnly(conflict, joined));
  }
  return changes;
}

/** What a pull makes of a part in conflict; undefined if it leaves the conflict. */
export async function joinedPart(
  ledger: Ledger,
  finding: Finding,
): Promise<FileSnapshot | undefined> {
  if (!finding.partial || !finding.base || !isMergeable(finding)) return undefined;
  const bytes = await (await import("./by-keys.js")).mergePart(ledger, finding);
  return bytes && fileSnapshot(bytes, finding.actual.mode);
}

/** The result becomes a local edit of the repo's present version. */
function onDiskOnly(conflict: Conflict, merged: FileSnapshot): Change {
  const { path, entry, base, onDisk, actual, wanted } = conflict;
  return {
    path,
    action: "merge",
    effects: [replacement(path, onDisk, merged)],
    records: [baseRecord(path, base, { ...buildBase(entry, wanted), hasNewerVersion: true })],
    versions: { before: actual, after: merged },
    keeps: [wanted],
    secret: isEncrypted(conflict),
  };
}
