import { readdirSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { lstat, realPath } from "../../disk/read.js";
import { problemOf } from "../../model/errors.js";
import type { Base, DirectoryRecord, Finding } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { ABSENT, copyOf, isContent, modeOf, type Snapshot } from "../../model/snapshot.js";
import { classify } from "../../model/state.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { errorAt } from "./judge.js";
import { leadsTo } from "./look.js";

/** Judges a path that has a base and no entry. `ok` means that the base can be forgotten. */
export function judgeUnwanted(
  session: Session,
  all: Wanted,
  bases: ReadonlyMap<Path, Base>,
  path: Path,
  base: Base,
): Finding | undefined {
  const { inspector, db } = session;
  if (!all.repo(base.repo)) {
    // Its repo is no longer registered, which lets go of it.
    const sides = {
      onDisk: ABSENT,
      actual: recall(db, base) ?? ABSENT,
      wanted: ABSENT,
      source: ABSENT,
    };
    return { path, state: "ok", repo: base.repo, base, tie: "none", ...sides };
  }
  const doubt =
    all.lost.find(({ repo }) => repo.name === base.repo)?.problem ?? all.doubtAbout(path);
  if (doubt) return errorAt(path, doubt, base.repo, { base });
  try {
    const onDisk = inspector.look(path);
    const finding = { path, repo: base.repo, base, onDisk, wanted: ABSENT, source: ABSENT };
    const isOurLink =
      onDisk.kind === "symlink" &&
      base.source !== null &&
      leadsTo(inspector, path, onDisk, base.source);
    const isInRepo = all.own.repoAt(inspector.locate(path)) !== undefined;
    const isLetGo = all.ignores(path, base.method === "directory");
    // The link stays until `apply` unfolds it for the files below.
    if (base.method === "directory" && isOurLink && (isLetGo || all.directories.has(path))) {
      return undefined;
    }
    if (isLetGo) {
      const wasLinkedWhole = ancestorsOf(path).some((up) => bases.get(up)?.method === "directory");
      const needsCopy = isOurLink || (wasLinkedWhole && (isInRepo || onDisk.kind === "absent"));
      const behind = needsCopy ? inspector.look(realPath(path)) : ABSENT;
      const content = behind.kind === "file" ? behind : needsCopy && recall(db, base);
      if (!content) return { ...finding, state: "ok", actual: onDisk, tie: "none" };
      return {
        ...finding,
        state: "unlinked",
        actual: content,
        wanted: copyOf(content),
        tie: "astray",
      };
    }
    // A directory in its place, or a file that is really in a repo, is not what dot put there.
    const seen = isInRepo || !isContent(onDisk) ? ABSENT : onDisk;
    const state = classify({ wanted: "absent", base, actual: seen, rightKind: true });
    const actual = (isOurLink && recall(db, base)) || onDisk;
    const withheld = base.source !== null && lstat(base.source) !== undefined;
    return { ...finding, state, actual, withheld, tie: isOurLink ? "astray" : "none" };
  } catch (error) {
    return errorAt(path, problemOf(error, path), base.repo, { base });
  }
}

/** Directories whose permissions are not the manifest's, and empty ones that dot made. */
export function judgeDirectories(
  session: Session,
  all: Wanted,
  records: ReadonlyMap<Path, DirectoryRecord>,
): Finding[] {
  const findings: Finding[] = [];
  const add = (
    path: Path,
    state: Finding["state"],
    repo: string | null,
    onDisk: Snapshot,
    wanted: Snapshot,
  ): void => {
    const directory = records.get(path);
    findings.push({
      path,
      state,
      repo,
      directory,
      onDisk,
      actual: onDisk,
      wanted,
      source: ABSENT,
      tie: "none",
    });
  };
  for (const [path, { mode, repo }] of all.directoryModes) {
    const onDisk = directoryAt(session, realPath(path));
    if (onDisk)
      add(path, modeOf(onDisk) === mode ? "ok" : "mode", repo, onDisk, { kind: "directory", mode });
  }
  for (const [path, { made }] of records) {
    if (!made || isInUse(all, path)) continue;
    const onDisk = directoryAt(session, path);
    if (onDisk && isEmpty(path)) add(path, "leftover", null, onDisk, ABSENT);
  }
  return findings;
}

/** Whether a repo wants, or may want, this directory or something in it. */
export function isInUse(all: Wanted, path: Path): boolean {
  if (all.directories.has(path) || all.entries.has(path)) return true;
  return all.doubtAbout(path) !== undefined || all.ignores(path, true);
}

function directoryAt({ inspector }: Session, path: Path): Snapshot | undefined {
  try {
    const stats = lstat(path);
    return stats?.isDirectory() ? inspector.look(path, stats) : undefined;
  } catch {
    // The files below it report why it cannot be reached.
    return undefined;
  }
}

function isEmpty(directory: Path): boolean {
  try {
    return readdirSync(expand(directory)).length === 0;
  } catch {
    return false;
  }
}
