import type { Base, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT, type Snapshot, type SymlinkSnapshot, sameContent } from "../../model/snapshot.js";
import { expand } from "../../system/home.js";
import { type Inspector, isSameFile } from "../../system/inspector.js";
import { lstat, realPath, type Stats } from "../../system/read.js";
import { linksToFormerSource, tryStat } from "./former-paths.js";

export type TargetInfo = Pick<Finding, "onDisk" | "actual" | "source" | "linkKind">;

/** Reads a target and its source, and finds out how the two are linked. */
export function inspectTarget(
  inspector: Inspector,
  target: Path,
  sourcePath: Path | null,
  base: Base | undefined,
): TargetInfo {
  const sourceStats = sourcePath === null ? undefined : lstat(sourcePath);
  const stats = inspector.lstat(target);
  const source = sourcePath && sourceStats ? inspector.snapshot(sourcePath, sourceStats) : ABSENT;
  if (!stats) return { onDisk: ABSENT, actual: ABSENT, source, linkKind: "none" };
  if (sourcePath === target) return { onDisk: source, actual: source, source, linkKind: "none" };
  if (sourcePath && sourceStats && isSameFile(stats, sourceStats)) {
    return asOneFile(inspector, target, stats, sourcePath, source);
  }
  const onDisk = inspector.snapshot(target, stats);
  if (onDisk.kind !== "symlink" || sameContent(onDisk, source)) {
    return { onDisk, actual: onDisk, source, linkKind: "none" };
  }
  if (sourcePath && leadsTo(inspector, target, onDisk, sourcePath)) {
    return { onDisk, actual: source, source, linkKind: "symlink" };
  }
  const wasOurs = base
    ? base.method !== "directory" && isOwnLink(inspector, target, onDisk, base)
    : sourcePath !== null && linksToFormerSource(target, onDisk, sourcePath, base);
  const behind = behindLink(inspector, target, source, wasOurs);
  return { onDisk, actual: behind ?? onDisk, source, linkKind: behind ? "wrong-target" : "none" };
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
): TargetInfo {
  const hasTwoNames = stats.nlink > 1 && inspector.locate(target) !== inspector.locate(sourcePath);
  if (!hasTwoNames) return { onDisk: source, actual: source, source, linkKind: "parent" };
  const onDisk = source.kind === "file" ? { ...source, hardlinkTo: sourcePath } : source;
  return { onDisk, actual: source, source, linkKind: "hardlink" };
}

/** Whether dot made this link to the base's source, wherever that was at the time. */
export function isOwnLink(
  inspector: Inspector,
  path: Path,
  link: SymlinkSnapshot,
  base: Base,
): boolean {
  if (base.source === null || base.source === path) return false;
  if (leadsTo(inspector, path, link, base.source)) return true;
  if (base.method === "directory") return sameContent(link, base);
  return !sameContent(link, base) && linksToFormerSource(path, link, base.source, base);
}

/**
 * The content that a link to the wrong place stands for: the source that dot linked it to before,
 * or the same bytes.
 */
function behindLink(
  inspector: Inspector,
  target: Path,
  source: Snapshot,
  wasOurs: boolean,
): Snapshot | undefined {
  const end = tryStat(target);
  if (!wasOurs && !(source.kind === "file" && end?.size === source.size)) return undefined;
  // The link is dot's own, and holds no bytes.
  if (!end || source.kind === "symlink") return ABSENT;
  const behind = inspector.snapshot(realPath(target));
  return wasOurs || sameContent(behind, source) ? behind : undefined;
}
