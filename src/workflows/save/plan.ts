import { planKeepOurs, withConflictClosed } from "../../engine/plan/host-conflicts.js";
import { indexRecords } from "../../engine/plan/index-records.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import {
  type Finding,
  isEncrypted,
  isHostConflict,
  isLinked,
  isLocalChmod,
  isTooPermissive,
} from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { isWorthRecording } from "../../model/mode.js";
import { type AbsolutePath, isWithin, type Path } from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  isSkip,
  replacement,
  type Skip,
  type Step,
  skipFor,
} from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { ABSENT, asCopy, type Content, isContent, modeOf } from "../../model/snapshot.js";
import { home } from "../../system/home.js";
import { readBytes } from "../../system/read.js";
import { planMergedSource } from "../merge/host-conflict.js";

/** Why saving would undo something that the repo did, if it would. */
export function refusalToSave({ path, state, base, hostConflict }: Finding): Skip | undefined {
  if (hostConflict) return hostConflictSkip(path);
  if (state === "outdated") {
    const hint = "`dot apply` takes the repo's version; `--force` keeps this one";
    return { path, reason: "the repo has a newer version", hint };
  }
  if (state !== "conflict") return undefined;
  return {
    path,
    reason: base
      ? "conflict: changed here and in the repo"
      : "conflict: the repo has a different file",
    hint: "`dot merge <file>` joins the two; `dot save --force` keeps this one, `dot apply --force` the repo's",
  };
}

/**
 * The skip for a file whose repo takes no edits of it from this host. Each way in which `save` or
 * `merge` changes a source asks first, even with `--force`.
 */
export function protectedSource(entry: Entry | undefined): Skip | undefined {
  if (entry?.maySave?.() !== false) return undefined;
  return { path: entry.target, reason: "its condition for saving is false", expected: true };
}

/** What `save` does about one managed path. `named` says that the user asked for this very one. */
export async function planSave(
  builder: TrackPlanBuilder,
  finding: Finding,
  { force, named }: { readonly force: boolean; readonly named: boolean },
): Promise<Step> {
  const { path, state, entry, actual, problem, repo } = finding;
  if (problem) return skipFor(path, problem);
  const refusal = state === "outdated" && !named ? undefined : refusalToSave(finding);
  if (refusal && !force) return refusal;
  if (isHostConflict(finding) && finding.hostConflict.localState === "error") {
    // The manifest wants the source encrypted, and this host's version is not.
    const clear = readBytes(finding.hostConflict.source);
    return { ...(await planMergedSource(builder, finding, clear)), action: "save" };
  }
  if (isHostConflict(finding)) {
    const local = { ...finding, state: finding.hostConflict.localState, hostConflict: undefined };
    const step = await planSave(builder, local, { force, named: false });
    const { inspector } = builder.context;
    if (!step) return planKeepOurs(inspector, finding);
    return isSkip(step) ? step : withConflictClosed(inspector, finding, step);
  }
  if (!refusal && !hasLocalChange(finding, named)) return undefined;

  if (!entry && repo !== null && actual.kind === "directory") {
    return builder.planDirectoryMode(path, repo, actual.mode, "chmod");
  }
  if (!entry) return undefined;
  const protection = protectedSource(entry);
  if (protection) return protection;
  if (!isContent(actual) || (entry.linkedDirectory && !isLinked(finding))) {
    const hint = `\`dot apply --force ${shellPath(entry.linkedDirectory ?? path)}\` replaces it, and keeps what it held for \`dot undo\``;
    throw new DotError(
      "in-the-way",
      `${path}: a directory stands where a file or link belongs`,
      hint,
    );
  }
  const content = withRightMode(finding, actual);
  const fresh = state === "ok" && entry.origin.type === "file";
  const action = state === "mode" || state === "ok" ? "chmod" : "save";
  return builder.planFile({ entry, current: finding, content, action, fresh });
}

function hasLocalChange(finding: Finding, named: boolean): boolean {
  const { state, entry, actual } = finding;
  if (state === "mode") return isLocalChmod(finding);
  if (state !== "ok") return state === "modified";
  // A file that was private before dot knew it is no drift, nor is a link that is stored with this
  // home's path in it. If the user names such a file, `save` records it for other hosts.
  const isPlain = entry?.origin.type === "file" && entry.mode === undefined;
  if (!named || !isPlain) return false;
  if (actual.kind === "symlink")
    return !isLinked(finding) && isWithin(actual.to as AbsolutePath, home());
  return actual.kind === "file" && isWorthRecording(actual.mode);
}

/** The disk's permissions count only where someone changed them there on purpose. */
function withRightMode(finding: Finding, actual: Content): Content {
  const { base, entry, wanted } = finding;
  const wasReplaced = entry?.method !== "copy" && !isLinked(finding) && isTooPermissive(finding);
  const isOwnChoice =
    base === undefined ? !isTooPermissive(finding) : isLocalChmod(finding) && !wasReplaced;
  return isOwnChoice ? actual : asCopy(actual, modeOf(wanted) ?? undefined);
}

/** The change that removes a target's base, and deletes the file `source` if there is one. */
export function planDrop(finding: Finding, source: Path | null): Change {
  const { path, base, entry } = finding;
  return {
    path,
    action: "drop",
    effects:
      source === null || source === path ? [] : [replacement(source, finding.source, ABSENT)],
    records: [baseRecord(path, base, null), ...(entry ? indexRecords(entry, null) : [])],
    secret: isEncrypted(finding),
  };
}
