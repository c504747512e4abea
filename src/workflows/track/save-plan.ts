import { home } from "../../disk/home.js";
import { readBytes } from "../../disk/read.js";
import { DotError } from "../../model/errors.js";
import {
  type Finding,
  isEncrypted,
  isExposed,
  isHostConflict,
  isLocalChmod,
  isTied,
} from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { isWorthRecording } from "../../model/mode.js";
import { isWithin, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Skip, skipFor } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { ABSENT, type Content, copyOf, isContent, modeOf } from "../../model/snapshot.js";
import { storingMerge } from "../edit/host-conflict.js";
import { keepingOurs, settling } from "../operate/host-conflicts.js";
import type { Intake } from "./intake.js";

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

/** What `save` does about one managed path. `named` says that the user asked for this very one. */
export async function saveStep(
  intake: Intake,
  finding: Finding,
  { force, named }: { readonly force: boolean; readonly named: boolean },
): Promise<Change | Skip | undefined> {
  const { path, state, entry, actual, problem, repo } = finding;
  if (problem) return skipFor(path, problem);
  const refusal = state === "outdated" && !named ? undefined : refusalToSave(finding);
  if (refusal && !force) return refusal;
  if (isHostConflict(finding) && finding.hostConflict.localState === "error") {
    // The manifest wants the source encrypted, and this host's version is not.
    const clear = readBytes(finding.hostConflict.source);
    return { ...(await storingMerge(intake, finding, clear)), action: "save" };
  }
  if (isHostConflict(finding)) {
    const local = { ...finding, state: finding.hostConflict.localState, hostConflict: undefined };
    const step = await saveStep(intake, local, { force, named: false });
    const { inspector } = intake.session;
    if (!step) return keepingOurs(inspector, finding);
    return "reason" in step ? step : settling(inspector, finding, step);
  }
  if (!refusal && !hasLocalChange(finding, named)) return undefined;

  if (!entry && repo !== null && actual.kind === "directory") {
    return intake.directoryChange(path, repo, actual.mode, "chmod");
  }
  if (!entry) return undefined;
  if (entry.maySave?.() === false) {
    return { path, reason: "its condition for saving is false", expected: true };
  }
  if (!isContent(actual) || (entry.via && !isTied(finding))) {
    const hint = `\`dot apply --force ${shellPath(entry.via ?? path)}\` replaces it, and keeps what it held for \`dot undo\``;
    throw new DotError(
      "in-the-way",
      `${path}: a directory stands where a file or link belongs`,
      hint,
    );
  }
  const content = withRightMode(finding, actual);
  const fresh = state === "ok" && entry.origin.type === "file";
  const action = state === "mode" || state === "ok" ? "chmod" : "save";
  return intake.changeFor({ entry, site: finding, content, action, fresh });
}

function hasLocalChange(finding: Finding, named: boolean): boolean {
  const { state, entry, actual } = finding;
  if (state === "mode") return isLocalChmod(finding);
  if (state !== "ok") return state === "modified";
  // A file that was private before dot knew it is no drift, nor is a link that is stored with this
  // home's path in it. Naming either asks to record it for other hosts.
  const isPlain = entry?.origin.type === "file" && entry.mode === undefined;
  if (!named || !isPlain) return false;
  if (actual.kind === "symlink") return !isTied(finding) && isWithin(actual.to, home);
  return actual.kind === "file" && isWorthRecording(actual.mode);
}

/** The disk's permissions count only where someone changed them there on purpose. */
function withRightMode(finding: Finding, actual: Content): Content {
  const { base, entry, wanted } = finding;
  const wasReplaced = entry?.method !== "copy" && !isTied(finding) && isExposed(finding);
  const isOwnChoice =
    base === undefined ? !isExposed(finding) : isLocalChmod(finding) && !wasReplaced;
  return isOwnChoice ? actual : copyOf(actual, modeOf(wanted) ?? undefined);
}

/** The change that ends a target's base, and deletes the file `source` if there is one. */
export function dropChange(finding: Finding, source: Path | null): Change {
  const { path, base } = finding;
  return {
    path,
    action: "drop",
    effects: source === null ? [] : [{ path: source, before: finding.source, after: ABSENT }],
    records: [baseRecord(path, base, null)],
    secret: isEncrypted(finding),
  };
}
