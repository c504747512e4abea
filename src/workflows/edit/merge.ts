import { fileOf } from "../../disk/hash.js";
import { DotError, problemOf } from "../../model/errors.js";
import { baseOf, type Finding, isSecret } from "../../model/finding.js";
import { baseRecord, type Change, type Result, type Skip, skipFor } from "../../model/plan.js";
import { type FileSnapshot, sameContent } from "../../model/snapshot.js";
import type { Session } from "../session/session.js";
import { type Selection, survey } from "../survey/survey.js";
import { Intake } from "../track/intake.js";
import { type Conflict, type MergeTool, Resolver } from "./resolve.js";

export interface MergeOptions extends Selection {
  readonly tool: MergeTool;
  readonly allowSecret?: boolean | undefined;
}

interface Resolution {
  readonly conflict: Conflict;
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
    for (const finding of findings) {
      const { path, state, problem } = finding;
      try {
        if (state === "conflict") resolutions.push(await resolver.resolve(finding));
        else if (paths.includes(path))
          skipped.push(problem ? skipFor(path, problem) : noConflict(finding));
      } catch (error) {
        skipped.push(skipFor(path, problemOf(error, path)));
      }
    }
    if (resolutions.length > 0)
      written = await session.exclusive(() => write(session, resolutions, options));
    return { ...written, skipped: [...skipped, ...written.skipped] };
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
    const { path, actual, entry } = conflict;
    const site = findings.find((finding) => finding.path === path);
    if (!site || !sameContent(site.actual, actual) || !sameContent(site.wanted, conflict.wanted)) {
      intake.steps.push({ path, reason: "it changed during the merge", hint: "merge it again" });
      continue;
    }
    const content = fileOf(bytes, conflict.wanted.mode);
    try {
      if (entry.maySave?.() === false)
        throw new DotError(
          "save-if",
          "its condition for saving is false",
          "change `save_if` with `dot edit`",
        );
      intake.steps.push(
        await intake.changeFor({ entry, site, content, action: "merge", fresh: false }),
      );
    } catch (error) {
      const { reason, hint } = skipFor(path, problemOf(error, path));
      intake.steps.push(onDiskOnly(conflict, content), {
        path,
        reason: `merged here, but not saved: ${reason}`,
        hint,
      });
    }
  }
  return intake.carryOut(false);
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
    secret: isSecret(conflict),
  };
}
