import { realPath } from "../../disk/read.js";
import { respelling } from "../../disk/spelling.js";
import { problemOf } from "../../model/errors.js";
import {
  baseOf,
  type Finding,
  isEncrypted,
  isExposed,
  isHostConflict,
  isLocalChmod,
  isTied,
} from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { withChange } from "../../model/mode.js";
import { baseRecord, type Change, directoryRecord, type Skip, skipFor } from "../../model/plan.js";
import { copyOf, isContent, modeOf } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import { deployment, directoryLinking, throughSource, untied } from "../operate/deploy.js";
import { takingTheirs } from "../operate/host-conflicts.js";
import type { Session } from "../session/session.js";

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

/** Whether applying would replace something that was done here. */
export function isLocalEdit(finding: Finding): boolean {
  if (finding.state === "mode") return isLocalChmod(finding) && !isExposed(finding);
  return finding.state === "conflict" || finding.state === "modified";
}

/** What `apply` does about one finding. `named` says that the user asked for this very path. */
export function applyStep(
  session: Session,
  finding: Finding,
  { force, named }: { readonly force: boolean; readonly named: boolean },
): Change | Skip | undefined {
  const { path, state, problem } = finding;
  if (problem) return skipFor(path, problem);
  const action = ACTIONS[state];
  if (action === undefined) return undefined;
  // An edit through a link is in the repo already. Only asking for it by name takes it back.
  const isInRepo = isTied(finding) && state === "modified";
  if (isInRepo && !(force && named)) return undefined;
  // The link of its directory deploys it.
  if (finding.entry?.via && !isTied(finding) && !finding.hostConflict) return undefined;
  if (isLocalEdit(finding) && !force) return refusal(finding);
  try {
    const change =
      (force ? undefined : keepingChmod(session, finding, action)) ??
      changeFor(session, finding, action);
    return withRespelling(finding, change);
  } catch (error) {
    return skipFor(path, problemOf(error, path));
  }
}

function refusal({ path, state, base, onDisk, wanted, hostConflict }: Finding): Skip {
  if (hostConflict) return hostConflictSkip(path);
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

function changeFor({ inspector }: Session, finding: Finding, action: string): Change {
  if (isHostConflict(finding)) return takingTheirs(inspector, finding);
  const { path, entry, base, wanted, onDisk, directory } = finding;
  if (!isContent(wanted)) {
    const isThere = onDisk.kind === "directory";
    const after = { made: directory?.made || !isThere, mode: modeOf(wanted) };
    return {
      path,
      action,
      effects: [{ path: isThere ? realPath(path) : path, before: onDisk, after: wanted }],
      records: [directoryRecord(path, directory, after)],
    };
  }
  if (!entry) {
    // Another host let go of it: the link becomes the real file that was promised.
    const effects = [{ path, before: onDisk, after: wanted }];
    return {
      path,
      action: "release",
      effects,
      records: [baseRecord(path, base, null)],
      secret: isEncrypted(finding),
    };
  }
  if (entry.origin.type === "directory")
    return directoryLinking(inspector, finding, entry, wanted, action);
  if (isTied(finding) && finding.state === "modified") {
    return throughSource(inspector, entry, wanted, finding, action);
  }
  if (finding.state !== "unlinked") return deployment(inspector, entry, wanted, finding, action);
  return deployment(
    inspector,
    entry,
    wanted,
    untied(finding),
    entry.method === "copy" ? "copy" : "link",
  );
}

function withRespelling({ path, formerly }: Finding, change: Change): Change {
  if (!formerly) return change;
  return {
    ...change,
    action: change.effects.length === 0 ? "rename" : change.action,
    effects: [...respelling(formerly.path, path), ...change.effects],
    records: [baseRecord(formerly.path, formerly.base, null), ...change.records],
  };
}

/** An update leaves a local chmod in place, and the base without it, so that it is still drift. */
function keepingChmod(
  { inspector }: Session,
  finding: Finding,
  action: string,
): Change | undefined {
  const { path, state, entry, base, actual, wanted, tie } = finding;
  if (state !== "outdated" || entry?.method !== "copy" || tie !== "none") return undefined;
  if (actual.kind !== "file" || wanted.kind !== "file") return undefined;
  if (!isLocalChmod(finding) || isExposed(finding)) return undefined;
  const mode = withChange(actual.mode, base?.mode ?? actual.mode, wanted.mode);
  const change = deployment(inspector, entry, copyOf(wanted, mode), finding, action);
  return { ...change, records: [baseRecord(path, base, baseOf(entry, wanted))] };
}
