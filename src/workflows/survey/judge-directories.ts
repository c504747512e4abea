import { readdirSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { NEW_DIRECTORY_MODE } from "../../disk/new-modes.js";
import { lstat, realPath, stat } from "../../disk/read.js";
import { problemOf } from "../../model/errors.js";
import type { DirectoryRecord, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT, modeOf, type Snapshot } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { Bounds } from "./bounds.js";
import { errorAt } from "./judge.js";

/** Directories that a manifest asks for or gives permissions to, and empty ones that dot made. */
export function judgeDirectories(
  session: Session,
  all: Wanted,
  records: ReadonlyMap<Path, DirectoryRecord>,
): Finding[] {
  const findings = new Map<Path, Finding>();
  const add = (
    path: Path,
    state: State,
    repo: string | null,
    onDisk: Snapshot,
    wanted: Snapshot,
  ): void => {
    const sides = { onDisk, actual: onDisk, wanted, source: ABSENT };
    findings.set(path, { path, state, repo, directory: records.get(path), tie: "none", ...sides });
  };
  const bounds = new Bounds(session, all);
  for (const [path, repo] of all.requiredDirectories) {
    if (all.entries.has(path)) continue;
    try {
      const onDisk = session.inspector.look(path, stat(path) ?? lstat(path));
      const mode = all.directoryModes.get(path)?.mode ?? NEW_DIRECTORY_MODE;
      if (onDisk.kind === "directory") add(path, "ok", repo, onDisk, onDisk);
      else {
        bounds.check({ target: path, repo });
        const absence = records.has(path) ? "missing" : "new";
        add(path, onDisk.kind === "absent" ? absence : "conflict", repo, onDisk, {
          kind: "directory",
          mode,
        });
      }
    } catch (error) {
      findings.set(path, errorAt(path, problemOf(error, path), repo));
    }
  }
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
  return [...findings.values()];
}

/** Whether a repo wants, or may want, this directory or something in it. */
export function isInUse(all: Wanted, path: Path): boolean {
  if (all.directories.has(path) || all.entries.has(path) || all.otherSpellingOf(path)) return true;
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
