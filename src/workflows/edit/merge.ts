import { fileOf } from "../../disk/hash.js";
import { DotError, problemOf } from "../../model/errors.js";
import { baseOf, type Finding, isEncrypted, isHostConflict } from "../../model/finding.js";
import {
  baseRecord,
  type Change,
  joinResults,
  type Result,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import { type FileSnapshot, sameContent, sameSnapshot } from "../../model/snapshot.js";
import { followSettledSources } from "../apply/apply.js";
import type { Session } from "../session/session.js";
import { type Selection, survey } from "../survey/survey.js";
import { Intake } from "../track/intake.js";
import { storingMerge } from "./host-conflict.js";
import { type Conflict, isMergeable, type MergeTool, Resolver } from "./resolve.js";

export interface MergeOptions extends Selection {
  /** Without one, only what needs no editor is merged. */
  readonly tool?: MergeTool | undefined;
  /** Leaves out the findings that it says no to. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  readonly allowSecret?: boolean | undefined;
}

interface Resolution {
  readonly conflict: Finding;
  readonly bytes: Buffer;
}

/** Joins both sides of each conflict, on disk and in the repo. */
export async function merge(session: Session, options: MergeOptions): Promise<Result> {
  const { paths, findings } = await survey(session, { ...options, orphans: false });
  const resolver = new Resolver(session, options.tool);
  const skipped: Skip[] = [];
  const resolutions: Resolution[] = [];
  let written: Result = { operation: null, changes: [], skipped: [] };
  try {
    for (const finding of options.only ? findings.filter(options.only) : findings) {
      const { path, state, problem } = finding;
      try {
        if (state === "conflict")
          resolutions.push({ conflict: finding, bytes: await resolver.resolve(finding) });
        else if (paths.includes(path))
          skipped.push(problem ? skipFor(path, problem) : noConflict(finding));
      } catch (error) {
        skipped.push(skipFor(path, problemOf(error, path)));
      }
    }
    if (resolutions.length > 0)
      written = await session.exclusive(() => write(session, resolutions, options));
    const followed = await followSettledSources(session, findings, written, { actions: false });
    return joinResults([{ operation: null, changes: [], skipped }, written, ...followed]);
  } finally {
    resolver.finish(written.changes.map(({ path }) => path));
  }
}

function noConflict({ path, state }: Finding): Skip {
  const hint = state === "ok" ? undefined : "`dot drift` shows what settles it";
  return { path, reason: `there is no conflict: it is ${state}`, hint, expected: true };
}

/** An editor may have been open for a long time, so both sides are looked at again. */
async function write(
  session: Session,
  resolutions: readonly Resolution[],
  options: MergeOptions,
): Promise<Result> {
  const paths = resolutions.map(({ conflict }) => conflict.path);
  const { wanted, findings } = await survey(session, { paths, orphans: false, lenient: true });
  const intake = new Intake(session, wanted, options.allowSecret ?? false);
  for (const { conflict, bytes } of resolutions) {
    const { path } = conflict;
    const site = findings.find((finding) => finding.path === path);
    if (site && isUnchanged(conflict, site) && isHostConflict(site)) {
      const step = storingMerge(intake, site, bytes);
      intake.steps.push(await step.catch((error) => skipFor(path, problemOf(error, path))));
    } else if (site && isUnchanged(conflict, site) && isMergeable(site)) {
      intake.steps.push(...(await stepsFor(intake, site, bytes)));
    } else {
      intake.steps.push({ path, reason: "it changed during the merge", hint: "merge it again" });
    }
  }
  return intake.carryOut(false);
}

function isUnchanged(before: Finding, now: Finding): boolean {
  if (before.hostConflict?.theirVersion !== now.hostConflict?.theirVersion) return false;
  if (before.hostConflict)
    return sameSnapshot(before.actual, now.actual) && sameSnapshot(before.source, now.source);
  return sameContent(before.actual, now.actual) && sameContent(before.wanted, now.wanted);
}

async function stepsFor(intake: Intake, site: Conflict, bytes: Buffer): Promise<(Change | Skip)[]> {
  const { path, entry } = site;
  const content = fileOf(bytes, site.wanted.mode);
  try {
    if (entry.maySave?.() === false) {
      throw new DotError(
        "save-if",
        "its condition for saving is false",
        "change `save_if` with `dot edit`",
      );
    }
    return [await intake.changeFor({ entry, site, content, action: "merge", fresh: false })];
  } catch (error) {
    const { reason, hint } = skipFor(path, problemOf(error, path));
    return [
      onDiskOnly(site, content),
      { path, reason: `merged here, but not saved: ${reason}`, hint },
    ];
  }
}

/** Where the repo cannot take the result, it becomes a local edit of the repo's present version. */
function onDiskOnly(conflict: Conflict, merged: FileSnapshot): Change {
  const { path, entry, base, onDisk, actual, wanted } = conflict;
  return {
    path,
    action: "merge",
    effects: [{ path, before: onDisk, after: merged }],
    records: [baseRecord(path, base, { ...baseOf(entry, wanted), strayed: true })],
    versions: { before: actual, after: merged },
    keeps: [wanted],
    secret: isEncrypted(conflict),
  };
}
