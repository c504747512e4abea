import { type Entry, sourceModeFor } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { buildBase, type Finding, isEncrypted, isLinked } from "../../model/finding.js";
import { MAX_TRACKED_AT_ONCE } from "../../model/limits.js";
import {
  isExecutable,
  isPrivate,
  narrowedTo,
  sourceMode,
  withExecutable,
} from "../../model/mode.js";
import { joinPath, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Effect, replacement } from "../../model/plan.js";
import {
  ABSENT,
  asCopy,
  type Content,
  type FileSnapshot,
  isContent,
  modeOf,
  type Snapshot,
  sameSnapshot,
} from "../../model/snapshot.js";
import { symlinkSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { stat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { planStaging } from "./index-records.js";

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

function chmod(path: Path, before: FileSnapshot, mode: number): Effect {
  return replacement(path, before, { ...before, mode });
}

/**
 * The effects that put `after` in place of whatever is there. Each file of a replaced directory is
 * backed up.
 */
export function planReplace(
  inspector: Inspector,
  path: Path,
  current: Pick<TargetWithBase, "onDisk" | "linkKind">,
  after: Snapshot,
): Effect[] {
  const { onDisk } = current;
  const isHardlink = after.kind === "file" && after.hardlinkTo !== undefined;
  if (sameSnapshot(onDisk, after) && !isLinked(current) && !isHardlink) return [];
  if (onDisk.kind === "special") throw inTheWay(path, "is a socket, FIFO or device");
  const effect = replacement(path, onDisk, after);
  return onDisk.kind === "directory" ? [...planEmptying(inspector, path), effect] : [effect];
}

function planEmptying(inspector: Inspector, directory: Path): Effect[] {
  const { files, directories, skipped, unreadable } = walk(directory, () => false);
  if (skipped.length + unreadable.length > 0 || files.length > MAX_TRACKED_AT_ONCE) {
    throw inTheWay(directory, "is a directory with more in it than the ledger can keep");
  }
  return [...files, ...directories.reverse()]
    .map((relative) => joinPath(directory, relative))
    .map((path) => replacement(path, inspector.snapshot(path), ABSENT));
}

function inTheWay(path: Path, why: string): DotError {
  return new DotError("in-the-way", `${path}: ${why}`, "move it away, then run the command again");
}

/**
 * The change that makes a directory one link into its repo. The next status records its files
 * again.
 */
export function planLinkedDirectory(
  inspector: Inspector,
  finding: Finding,
  entry: Entry,
  link: Content,
  action: string,
): Change {
  const members = finding.members ?? [];
  return {
    path: entry.target,
    action,
    effects: [
      ...planNarrowSourceDirectory(inspector, finding, entry),
      ...members.flatMap(planSourceMode),
      ...planReplace(inspector, entry.target, finding, link),
    ],
    records: [
      baseRecord(entry.target, finding.base, buildBase(entry, link)),
      ...members.map(({ path, base }) => baseRecord(path, base, null)),
    ],
    versions: { before: finding.onDisk, after: link },
    secret: members.some(isEncrypted),
  };
}

/** A link shows its source directory's permissions, which must not be wider than what it replaces. */
function planNarrowSourceDirectory(
  inspector: Inspector,
  { onDisk }: Finding,
  { source: path }: Entry,
): Effect[] {
  const before = path === null ? ABSENT : inspector.snapshot(path);
  if (path === null || before.kind !== "directory" || onDisk.kind !== "directory") return [];
  const mode = before.mode & (onDisk.mode | 0o700);
  return mode === before.mode ? [] : [replacement(path, before, { ...before, mode })];
}

/** Behind a linked directory a file has its source's permissions, so those must be the wanted ones. */
function planSourceMode({ entry, source, wanted }: Finding): Effect[] {
  if (!entry?.source || source.kind !== "file" || wanted.kind !== "file") return [];
  return source.mode === wanted.mode ? [] : [chmod(entry.source, source, wanted.mode)];
}
