import { asUnlinked, planDeploy, planWriteSource } from "../../engine/plan/deploy.js";
import { planTakeTheirs } from "../../engine/plan/host-conflicts.js";
import { planLinkedDirectory } from "../../engine/plan/linked-directory.js";
import { toProblem } from "../../model/errors.js";
import {
  buildBase,
  type Finding,
  isEncrypted,
  isHostConflict,
  isLinked,
  isLocalChmod,
  isLocalEdit,
  isTooPermissive,
} from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { withChange } from "../../model/mode.js";
import {
  baseRecord,
  type Change,
  directoryRecord,
  replacement,
  type Skip,
  type Step,
  skipFor,
} from "../../model/plan.js";
import { asCopy, isContent, modeOf } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import type { Inspector } from "../../system/inspector.js";
import { planRespelling } from "../../system/name-spelling.js";
import { realPath } from "../../system/read.js";

const ACTIONS: Partial<Record<State, string>> = {
  new: "create",
  missing: "create",
  outdated: "update",
  unlinked: "relink",
  mode: "chmod",
  modified: "overwrite",
  conflict: "overwrite",
};

const KEEP_OR_DISCARD = "`dot save` keeps a local change; `dot apply --force` takes the repo's";

/** Whether `apply` would refuse the finding unless it is forced, so that the user has a choice. */
export function needsDecision(finding: Finding): boolean {
  return (
    !finding.problem &&
    isLocalEdit(finding) &&
    !isEditedThroughLink(finding) &&
    !comesWithDirectory(finding)
  );
}

/** What `apply` does about one finding. `named` says that the user asked for this very path. */
export function planApply(
  inspector: Inspector,
  finding: Finding,
  { force, named }: { readonly force: boolean; readonly named: boolean },
): Step {
  const { path, problem } = finding;
  if (problem) return skipFor(path, problem);
  const action = actionFor(finding);
  if (action === undefined || comesWithDirectory(finding)) return undefined;
  // Such an edit is in the repo already, so it is discarded only if the user names the file.
  if (isEditedThroughLink(finding) && !(force && named)) return undefined;
  if (needsDecision(finding) && !force) return refusal(finding);
  try {
    const change =
      (force ? undefined : planUpdateKeepingChmod(inspector, finding, action)) ??
      planChange(inspector, finding, action);
    return withRespelling(finding, change);
  } catch (error) {
    return skipFor(path, toProblem(error, path));
  }
}

/** What a dry run, which fetches nothing, lists for a target that awaits a download or a secret. */
export function planUnfetched(finding: Finding, force: boolean): Step {
  if (isLocalEdit(finding) && !force) return refusal(finding);
  return { path: finding.path, action: actionFor(finding) ?? null, effects: [], records: [] };
}

function isEditedThroughLink(finding: Finding): boolean {
  return isLinked(finding) && finding.state === "modified";
}

/** Whether linking the file's directory will deploy the file. */
function comesWithDirectory(finding: Finding): boolean {
  return (
    finding.entry?.linkedDirectory !== undefined && !isLinked(finding) && !finding.hostConflict
  );
}

function refusal({ path, state, entry, base, onDisk, wanted, hostConflict }: Finding): Skip {
  if (hostConflict) return hostConflictSkip(path);
  if (entry?.origin.type === "download") {
    const reason = base ? "changed here" : "conflict: a different file is already there";
    const hint =
      "`dot apply --force` takes the download's; `dot ignore <file>` leaves it to this host";
    return { path, reason, hint };
  }
  if (state === "mode")
    return { path, reason: "its permissions were changed here", hint: KEEP_OR_DISCARD };
  if (state === "modified") return { path, reason: "edited here", hint: KEEP_OR_DISCARD };
  if (onDisk.kind !== wanted.kind) {
    const hint =
      "`dot apply --force` replaces it, and keeps what it held for `dot undo`; `dot save --force` keeps this one";
    return { path, reason: `conflict: a ${onDisk.kind} is in its place`, hint };
  }
  return {
    path,
    reason: base
      ? "conflict: changed here and in the repo"
      : "conflict: a different file is already there",
    hint: "`dot merge <file>` joins the two; `dot save --force` keeps this one, `dot apply --force` the repo's",
  };
}

function planChange(inspector: Inspector, finding: Finding, action: string): Change {
  if (isHostConflict(finding)) return planTakeTheirs(inspector, finding);
  const { path, entry, base, wanted, onDisk, directory } = finding;
  if (!isContent(wanted)) {
    const isThere = onDisk.kind === "directory";
    const after = { made: directory?.made || !isThere, mode: modeOf(wanted) };
    return {
      path,
      action,
      effects: [replacement(isThere ? realPath(path) : path, onDisk, wanted)],
      records: [directoryRecord(path, directory, after)],
    };
  }
  if (!entry) {
    // Another host has untracked the file, so the link becomes a real file.
    const effects = [replacement(path, onDisk, wanted)];
    return {
      path,
      action: "release",
      effects,
      records: [baseRecord(path, base, null)],
      secret: isEncrypted(finding),
    };
  }
  if (entry.origin.type === "directory")
    return planLinkedDirectory(inspector, finding, entry, wanted, action);
  if (isEditedThroughLink(finding)) {
    return planWriteSource(inspector, entry, wanted, finding, action);
  }
  if (finding.state !== "unlinked") return planDeploy(inspector, entry, wanted, finding, action);
  return planDeploy(
    inspector,
    entry,
    wanted,
    asUnlinked(finding),
    entry.method === "copy" ? "copy" : "link",
  );
}

function withRespelling({ path, formerSpelling }: Finding, change: Change): Change {
  if (!formerSpelling) return change;
  return {
    ...change,
    action: change.effects.length === 0 ? "rename" : change.action,
    effects: [...planRespelling(formerSpelling.path, path), ...change.effects],
    records: [baseRecord(formerSpelling.path, formerSpelling.base, null), ...change.records],
  };
}

/**
 * An update keeps a local chmod, and does not record it in the base, so that it still shows as
 * drift.
 */
function planUpdateKeepingChmod(
  inspector: Inspector,
  finding: Finding,
  action: string,
): Change | undefined {
  const { path, state, entry, base, actual, wanted, linkKind } = finding;
  if (state !== "outdated" || entry?.method !== "copy" || linkKind !== "none") return undefined;
  if (actual.kind !== "file" || wanted.kind !== "file") return undefined;
  if (!isLocalChmod(finding) || isTooPermissive(finding)) return undefined;
  const mode = withChange(actual.mode, base?.mode ?? actual.mode, wanted.mode);
  const change = planDeploy(inspector, entry, asCopy(wanted, mode), finding, action);
  return { ...change, records: [baseRecord(path, base, buildBase(entry, wanted))] };
}

function actionFor({ state, partial, actual }: Finding): string | undefined {
  return actual.kind === "absent" && partial?.whole.kind === "file" ? "update" : ACTIONS[state];
}
