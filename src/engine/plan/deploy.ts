import { type Entry, sourceModeFor } from "../../model/entry.js";
import { buildBase, type Finding, isEncrypted, isLinked } from "../../model/finding.js";
import {
  isExecutable,
  isPrivate,
  narrowedTo,
  sourceMode,
  withExecutable,
} from "../../model/mode.js";
import { baseRecord, type Change, type Effect, replacement } from "../../model/plan.js";
import {
  ABSENT,
  asCopy,
  type Content,
  type FileSnapshot,
  isContent,
  modeOf,
} from "../../model/snapshot.js";
import { symlinkSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { stat } from "../../system/read.js";
import { planStaging } from "./index-records.js";
import { chmod, planReplace } from "./replace.js";

/** A target as it is now, with its source as it will be when these effects run. */
export type TargetWithBase = Pick<Finding, "onDisk" | "actual" | "source" | "linkKind" | "base">;

/** The change that makes a target hold `content` by its entry's method, and records that as its base. */
export function planDeploy(
  inspector: Inspector,
  entry: Entry,
  content: Content,
  current: TargetWithBase,
  action: string | null,
): Change {
  const { effects, held } = planPlacement(inspector, entry, content, current);
  return {
    path: entry.target,
    action,
    effects,
    records: [
      baseRecord(entry.target, current.base, buildBase(entry, held)),
      ...planStaging(entry, held, current.actual),
    ],
    versions: { before: current.actual, after: held },
    secret: isEncrypted({ entry }),
  };
}

/** The change that writes `content` to the source first, and then has the target follow it. */
export function planWriteSource(
  inspector: Inspector,
  entry: Entry,
  content: Content,
  current: TargetWithBase,
  action: string | null,
): Change {
  if (entry.origin.type === "git") return planDeploy(inspector, entry, content, current, action);
  const isOneFile = entry.method !== "copy" || isLinked(current);
  const source =
    isOneFile || content.kind !== "file"
      ? asCopy(content)
      : asCopy(content, sourceModeFor(entry, content.mode, modeOf(current.source)));
  const writing = planReplace(
    inspector,
    entry.source ?? entry.target,
    { onDisk: current.source, linkKind: "none" },
    source,
  );
  if (current.linkKind !== "hardlink" || writing.length === 0 || !isContent(current.onDisk)) {
    const change = planDeploy(inspector, entry, content, { ...current, source }, action);
    return { ...change, effects: [...writing, ...change.effects] };
  }
  // Writing the source gives it a new inode. The hard link is split first, so that the effects can
  // also be undone.
  const onDisk = asCopy(current.onDisk);
  const splitting = replacement(entry.target, current.onDisk, onDisk);
  const change = planDeploy(
    inspector,
    entry,
    content,
    { ...current, source, onDisk, linkKind: "none" },
    action,
  );
  return { ...change, effects: [splitting, ...writing, ...change.effects] };
}

/** The same target, as if it were not linked. A linked directory above it will be unfolded. */
export function asUnlinked(current: TargetWithBase): TargetWithBase {
  return current.linkKind === "parent" ? { ...current, onDisk: ABSENT, linkKind: "none" } : current;
}

interface Placement {
  readonly effects: Effect[];
  readonly held: Content;
}

function planPlacement(
  inspector: Inspector,
  entry: Entry,
  content: Content,
  current: TargetWithBase,
): Placement {
  const { source } = current;
  if (entry.origin.type !== "file" || entry.source === null)
    return planCopy(inspector, entry, content, current);
  if (source.kind === "file" && (entry.method !== "copy" || staysInRepo(entry, current))) {
    return planLink(inspector, entry, source, modeOf(content) ?? source.mode, current);
  }
  const needsLink =
    source.kind === "symlink" && (!source.to.startsWith("/") || entry.linksToLinks === "always");
  const linksToIt = needsLink && entry.linksToLinks && entry.method === "symlink";
  if (!linksToIt || staysInRepo(entry, current) || !stat(entry.source))
    return planCopy(inspector, entry, content, current);
  const link = symlinkSnapshot(
    inspector.linkText(entry.target, entry.source, entry.relative ?? false),
  );
  return {
    held: content,
    effects:
      current.linkKind === "symlink" ? [] : planReplace(inspector, entry.target, current, link),
  };
}

/** Behind a linked directory the target is the source itself, so it is never written separately. */
function staysInRepo({ linkedDirectory }: Entry, { linkKind }: TargetWithBase): boolean {
  return linkedDirectory !== undefined || linkKind === "parent";
}

function planCopy(
  inspector: Inspector,
  entry: Entry,
  held: Content,
  current: TargetWithBase,
): Placement {
  const { source } = current;
  const effects = entry.linkedDirectory ? [] : planReplace(inspector, entry.target, current, held);
  // git does not store who may read a file, so a freshly checked-out source has to be made private
  // again.
  if (
    entry.source &&
    !entry.isSourceManaged &&
    source.kind === "file" &&
    entry.mode !== undefined
  ) {
    const closed = narrowedTo(source.mode, entry.mode);
    if (closed !== source.mode) effects.push(chmod(entry.source, source, closed));
  }
  return { effects, held };
}

function planLink(
  inspector: Inspector,
  entry: Entry,
  source: FileSnapshot,
  wantedMode: number,
  current: TargetWithBase,
): Placement {
  const { actual, linkKind } = current;
  const sourcePath = entry.source ?? entry.target;
  // Linking must not make a private file readable to others.
  const wasPrivate = !isLinked(current) && actual.kind === "file" && isPrivate(actual.mode);
  const kept = wasPrivate
    ? withExecutable(sourceMode(actual.mode), isExecutable(source.mode))
    : wantedMode;
  const mode = entry.mode ?? kept;
  const held = mode === source.mode ? source : { ...source, mode };
  const permit = held.mode === source.mode ? [] : [chmod(sourcePath, source, held.mode)];
  if (linkKind === entry.method || staysInRepo(entry, current)) return { effects: permit, held };
  if (entry.method === "hardlink") {
    const link = { ...held, hardlinkTo: sourcePath };
    return { effects: [...permit, ...planReplace(inspector, entry.target, current, link)], held };
  }
  const link = symlinkSnapshot(
    inspector.linkText(entry.target, sourcePath, entry.relative ?? false),
  );
  return { effects: planReplace(inspector, entry.target, current, link).concat(permit), held };
}
