import { symlinkTo } from "../../disk/hash.js";
import type { Inspector } from "../../disk/inspector.js";
import { stat } from "../../disk/read.js";
import { walk } from "../../disk/walk.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { baseOf, type Finding, isEncrypted, isTied } from "../../model/finding.js";
import { MAX_TRACKED_AT_ONCE } from "../../model/limits.js";
import {
  isExecutable,
  isPrivate,
  narrowedTo,
  sourceMode,
  withExecutable,
} from "../../model/mode.js";
import { joinPath, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Effect } from "../../model/plan.js";
import {
  ABSENT,
  type Content,
  copyOf,
  type FileSnapshot,
  isContent,
  modeOf,
  type Snapshot,
  sameSnapshot,
} from "../../model/snapshot.js";

/** A target as it stands, with the source as it will stand when these effects run. */
export type Site = Pick<Finding, "onDisk" | "actual" | "source" | "tie" | "base">;

/** The change that makes a target hold `content` by its entry's method, and records that as its base. */
export function deployment(
  inspector: Inspector,
  entry: Entry,
  content: Content,
  site: Site,
  action: string | null,
): Change {
  const { effects, held } = placement(inspector, entry, content, site);
  return {
    path: entry.target,
    action,
    effects,
    records: [baseRecord(entry.target, site.base, baseOf(entry, held))],
    versions: { before: site.actual, after: held },
    secret: isEncrypted({ entry }),
  };
}

/** The change that writes `content` to the source first, and then has the target follow it. */
export function throughSource(
  inspector: Inspector,
  entry: Entry,
  content: Content,
  site: Site,
  action: string | null,
): Change {
  const isOneFile = entry.method !== "copy" || isTied(site);
  const source =
    isOneFile || content.kind !== "file"
      ? copyOf(content)
      : copyOf(content, sourceMode(content.mode));
  const writing = replacing(
    inspector,
    entry.source ?? entry.target,
    { onDisk: site.source, tie: "none" },
    source,
  );
  if (site.tie !== "hardlink" || writing.length === 0 || !isContent(site.onDisk)) {
    const change = deployment(inspector, entry, content, { ...site, source }, action);
    return { ...change, effects: [...writing, ...change.effects] };
  }
  // A new source is a new inode. Splitting the hard link first makes the steps work backwards too.
  const onDisk = copyOf(site.onDisk);
  const splitting = { path: entry.target, before: site.onDisk, after: onDisk };
  const change = deployment(
    inspector,
    entry,
    content,
    { ...site, source, onDisk, tie: "none" },
    action,
  );
  return { ...change, effects: [splitting, ...writing, ...change.effects] };
}

/** The same site for a target that is to become a file of its own: a link above it gets unfolded. */
export function untied(site: Site): Site {
  return site.tie === "parent" ? { ...site, onDisk: ABSENT, tie: "none" } : site;
}

interface Placement {
  readonly effects: Effect[];
  readonly held: Content;
}

function placement(inspector: Inspector, entry: Entry, content: Content, site: Site): Placement {
  const { source } = site;
  if (entry.origin.type !== "file" || entry.source === null)
    return copying(inspector, entry, content, site);
  if (source.kind === "file" && (entry.method !== "copy" || staysInRepo(entry, site))) {
    return linking(inspector, entry, source, modeOf(content) ?? source.mode, site);
  }
  const isRelativeLink = source.kind === "symlink" && !source.to.startsWith("/");
  const linksToIt = isRelativeLink && entry.linksToLinks && entry.method === "symlink";
  if (!linksToIt || staysInRepo(entry, site) || !stat(entry.source))
    return copying(inspector, entry, content, site);
  const link = symlinkTo(inspector.linkText(entry.target, entry.source, entry.relative ?? false));
  return {
    held: content,
    effects: site.tie === "symlink" ? [] : replacing(inspector, entry.target, site, link),
  };
}

/** Behind a linked directory the target is the source, and is never written as a file of its own. */
function staysInRepo({ via }: Entry, { tie }: Site): boolean {
  return via !== undefined || tie === "parent";
}

function copying(inspector: Inspector, entry: Entry, held: Content, site: Site): Placement {
  const { source } = site;
  const effects = entry.via ? [] : replacing(inspector, entry.target, site, held);
  // git forgets who may read a file, so a fresh checkout has to be closed up again.
  if (entry.source && source.kind === "file" && entry.mode !== undefined) {
    const closed = narrowedTo(source.mode, entry.mode);
    if (closed !== source.mode) effects.push(chmod(entry.source, source, closed));
  }
  return { effects, held };
}

function linking(
  inspector: Inspector,
  entry: Entry,
  source: FileSnapshot,
  wantedMode: number,
  site: Site,
): Placement {
  const { actual, tie } = site;
  const sourcePath = entry.source ?? entry.target;
  // Linking must not open up a file that was private.
  const wasPrivate = !isTied(site) && actual.kind === "file" && isPrivate(actual.mode);
  const kept = wasPrivate
    ? withExecutable(sourceMode(actual.mode), isExecutable(source.mode))
    : wantedMode;
  const mode = entry.mode ?? kept;
  const held = mode === source.mode ? source : { ...source, mode };
  const permit = held.mode === source.mode ? [] : [chmod(sourcePath, source, held.mode)];
  if (tie === entry.method || staysInRepo(entry, site)) return { effects: permit, held };
  if (entry.method === "hardlink") {
    const link = { ...held, hardlinkTo: sourcePath };
    return { effects: [...permit, ...replacing(inspector, entry.target, site, link)], held };
  }
  const link = symlinkTo(inspector.linkText(entry.target, sourcePath, entry.relative ?? false));
  return { effects: replacing(inspector, entry.target, site, link).concat(permit), held };
}

function chmod(path: Path, before: FileSnapshot, mode: number): Effect {
  return { path, before, after: { ...before, mode } };
}

/** The effects that put `after` in the place of whatever is there, each file of a directory kept. */
export function replacing(
  inspector: Inspector,
  path: Path,
  site: Pick<Site, "onDisk" | "tie">,
  after: Snapshot,
): Effect[] {
  const { onDisk } = site;
  const isHardlink = after.kind === "file" && after.hardlinkTo !== undefined;
  if (sameSnapshot(onDisk, after) && !isTied(site) && !isHardlink) return [];
  if (onDisk.kind === "special") throw inTheWay(path, "is a socket, FIFO or device");
  const effect = { path, before: onDisk, after };
  return onDisk.kind === "directory" ? [...emptyingOf(inspector, path), effect] : [effect];
}

function emptyingOf(inspector: Inspector, directory: Path): Effect[] {
  const { files, directories, skipped, unreadable } = walk(directory, () => false);
  if (skipped.length + unreadable.length > 0 || files.length > MAX_TRACKED_AT_ONCE) {
    throw inTheWay(directory, "is a directory with more in it than the ledger can keep");
  }
  return [...files, ...directories.reverse()]
    .map((relative) => joinPath(directory, relative))
    .map((path) => ({ path, before: inspector.look(path), after: ABSENT }));
}

function inTheWay(path: Path, why: string): DotError {
  return new DotError("in-the-way", `${path}: ${why}`, "move it away, then run the command again");
}

/** The change that makes a directory one link into its repo. The next look records its files anew. */
export function directoryLinking(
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
      ...closing(inspector, finding, entry),
      ...members.flatMap(permitting),
      ...replacing(inspector, entry.target, finding, link),
    ],
    records: [
      baseRecord(entry.target, finding.base, baseOf(entry, link)),
      ...members.map(({ path, base }) => baseRecord(path, base, null)),
    ],
    versions: { before: finding.onDisk, after: link },
    secret: members.some(isEncrypted),
  };
}

/** A link shows its source directory's permissions, which must not be wider than what it replaces. */
function closing(inspector: Inspector, { onDisk }: Finding, { source: path }: Entry): Effect[] {
  const before = path === null ? ABSENT : inspector.look(path);
  if (path === null || before.kind !== "directory" || onDisk.kind !== "directory") return [];
  const mode = before.mode & (onDisk.mode | 0o700);
  return mode === before.mode ? [] : [{ path, before, after: { ...before, mode } }];
}

/** Behind a linked directory a file has its source's permissions, so those must be the wanted ones. */
function permitting({ entry, source, wanted }: Finding): Effect[] {
  if (!entry?.source || source.kind !== "file" || wanted.kind !== "file") return [];
  return source.mode === wanted.mode ? [] : [chmod(entry.source, source, wanted.mode)];
}
