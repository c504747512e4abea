import type { Stats } from "node:fs";
import { expand } from "../../disk/home.js";
import { type Inspector, isSameFile } from "../../disk/inspector.js";
import { lstat, realPath } from "../../disk/read.js";
import type { Base, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT, type Snapshot, type SymlinkSnapshot, sameContent } from "../../model/snapshot.js";
import { namesFormerPlace, reachedBy } from "./former-places.js";

export type Sight = Pick<Finding, "onDisk" | "actual" | "source" | "tie">;

/** What lstat says of a target and of its source. */
export interface Glance {
  readonly target: Stats | undefined;
  readonly source: Stats | undefined;
}

function glanceAt(inspector: Inspector, target: Path, source: Path | null): Glance {
  return { source: source === null ? undefined : lstat(source), target: inspector.lstat(target) };
}

/** Looks at a target and its source, and at how the two are joined. */
export function lookAt(
  inspector: Inspector,
  target: Path,
  sourcePath: Path | null,
  base: Base | undefined,
  { target: stats, source: sourceStats }: Glance = glanceAt(inspector, target, sourcePath),
): Sight {
  const source = sourcePath && sourceStats ? inspector.look(sourcePath, sourceStats) : ABSENT;
  if (!stats) return { onDisk: ABSENT, actual: ABSENT, source, tie: "none" };
  if (sourcePath && sourceStats && isSameFile(stats, sourceStats)) {
    return asOneFile(inspector, target, stats, sourcePath, source);
  }
  const onDisk = inspector.look(target, stats);
  if (onDisk.kind !== "symlink" || sameContent(onDisk, source)) {
    return { onDisk, actual: onDisk, source, tie: "none" };
  }
  if (sourcePath && leadsTo(inspector, target, onDisk, sourcePath)) {
    return { onDisk, actual: source, source, tie: "symlink" };
  }
  const wasOurs = base
    ? base.method !== "directory" && isOwnLink(inspector, target, onDisk, base)
    : sourcePath !== null && namesFormerPlace(target, onDisk, sourcePath, base);
  const behind = behindLink(inspector, target, source, wasOurs);
  return { onDisk, actual: behind ?? onDisk, source, tie: behind ? "astray" : "none" };
}

export function leadsTo(
  inspector: Inspector,
  path: Path,
  link: SymlinkSnapshot,
  source: Path,
): boolean {
  if (link.to === expand(source)) return true;
  return inspector.destination(path, link.to) === inspector.locate(source);
}

function asOneFile(
  inspector: Inspector,
  target: Path,
  stats: Stats,
  sourcePath: Path,
  source: Snapshot,
): Sight {
  const hasTwoNames = stats.nlink > 1 && inspector.locate(target) !== inspector.locate(sourcePath);
  if (!hasTwoNames) return { onDisk: source, actual: source, source, tie: "parent" };
  const onDisk = source.kind === "file" ? { ...source, hardlinkTo: sourcePath } : source;
  return { onDisk, actual: source, source, tie: "hardlink" };
}

/** Whether dot made this link to the base's source, wherever that was at the time. */
export function isOwnLink(
  inspector: Inspector,
  path: Path,
  link: SymlinkSnapshot,
  base: Base,
): boolean {
  if (base.source === null) return false;
  if (leadsTo(inspector, path, link, base.source)) return true;
  if (base.method === "directory") return sameContent(link, base);
  return !sameContent(link, base) && namesFormerPlace(path, link, base.source, base);
}

/** What a stray link stands for: the source that dot linked it to before, or the same bytes. */
function behindLink(
  inspector: Inspector,
  target: Path,
  source: Snapshot,
  wasOurs: boolean,
): Snapshot | undefined {
  const end = reachedBy(target);
  if (!wasOurs && !(source.kind === "file" && end?.size === source.size)) return undefined;
  // The link is dot's own, and holds no bytes.
  if (!end || source.kind === "symlink") return ABSENT;
  const behind = inspector.look(realPath(target));
  return wasOurs || sameContent(behind, source) ? behind : undefined;
}
