import {
  awaitsFetch,
  changedKeys,
  type Finding,
  isEditedLeftover,
  isLinked,
} from "../model/finding.js";
import type { HostConflict } from "../model/host-conflict.js";
import { formatMode } from "../model/mode.js";
import { shortList } from "../model/short-list.js";
import { modeOf, type Snapshot } from "../model/snapshot.js";
import type { Edit } from "../workflows/drift/drift.js";
import { ago } from "./format.js";

const MAX_NAMED_KEYS = 3;

/** What happened to a file, in a few words. */
export function describeFinding(finding: Finding, edit?: Edit): string {
  const keys =
    finding.entry?.part?.type === "keys" || finding.state === "leftover"
      ? changedKeys(finding)
      : [];
  if (keys.length === 0) return describeState(finding, edit);
  const state = describeState(finding, edit && { ...edit, lines: undefined });
  return `${state}: ${shortList(keys, MAX_NAMED_KEYS)}`;
}

function describeState(finding: Finding, edit: Edit | undefined): string {
  const { state, repo, base, wanted } = finding;
  switch (awaitsFetch(finding) ? "error" : state) {
    case "ok":
      return "";
    case "modified": {
      const when = edit?.at === undefined ? "" : ` ${ago(edit.at)}`;
      const lines = edit?.lines ? `, +${edit.lines.added} -${edit.lines.removed}` : "";
      return `edited ${isLinked(finding) ? "through its link" : "here"}${when}${lines}`;
    }
    case "outdated":
      return finding.formerSpelling
        ? `renamed in ${repo}, from ${finding.formerSpelling.path}`
        : `changed in ${repo}`;
    case "conflict":
      if (finding.hostConflict) return hostConflictDetail(finding.hostConflict, finding.source);
      if (finding.actual.kind !== wanted.kind) return `a ${finding.actual.kind} is in its place`;
      return base ? `changed here and in ${repo}` : `already here, and differs from ${repo}`;
    case "new":
      return `in ${repo}, not yet here`;
    case "missing":
      return finding.partial?.whole.kind === "file"
        ? "its managed part was deleted here"
        : "deleted here";
    case "unlinked":
      return unlinkedDetail(finding);
    case "mode":
      return `${formatMode(modeOf(finding.actual) ?? 0)} here, ${formatMode(modeOf(wanted) ?? 0)} in ${repo}`;
    case "leftover":
      if (finding.isBanned) return `${repo} wants it absent`;
      return base ? leftoverDetail(finding) : "an empty directory that dot made";
    case "orphan":
      return "in no repo";
    case "error":
      return finding.problem?.message.replace(`${finding.path}: `, "").replaceAll("\n", " ") ?? "";
  }
}

function hostConflictDetail({ theirVersion }: HostConflict, source: Snapshot): string {
  if (source.kind === "absent") return "deleted here, and changed on another host";
  return theirVersion
    ? "changed here and on another host"
    : "changed here, and no longer a file on another host";
}

function leftoverDetail(finding: Finding): string {
  const { repo, excludedHere } = finding;
  const cause = excludedHere ? `${repo} no longer puts it here` : `dropped from ${repo}`;
  return isEditedLeftover(finding) ? `${cause}, but edited here` : cause;
}

function unlinkedDetail({ entry, linkKind, base }: Finding): string {
  if (!entry) return "no longer tracked, but still a link";
  if (entry.method === "copy") return "a link, where a copy is wanted";
  if (linkKind === "wrong-target" && base?.method === "symlink")
    return "its link does not lead to its source";
  if (linkKind !== "none") return `linked another way than by ${entry.method}`;
  return base?.method === "hardlink"
    ? "its hard link was split"
    : `a copy, where a ${entry.method} is wanted`;
}
