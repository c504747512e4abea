import { toProblem } from "../../model/errors.js";
import type { DirectoryRecord, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT, modeOf, type Snapshot } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import { newDirectoryMode } from "../../system/default-modes.js";
import type { Inspector } from "../../system/inspector.js";
import { listNames, lstat, realPath, stat } from "../../system/read.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";
import { TargetGuard } from "./target-guard.js";

/**
 * Classifies the directories that a manifest requires or gives permissions to, and empty ones that
 * dot made.
 */
export function classifyDirectories(
  context: Context,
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
    findings.set(path, {
      path,
      state,
      repo,
      directory: records.get(path),
      linkKind: "none",
      ...sides,
    });
  };
  const guard = new TargetGuard(context, all);
  for (const [path, repo] of all.requiredDirectories) {
    if (all.entries.has(path)) continue;
    try {
      const onDisk = context.inspector.snapshot(path, stat(path) ?? lstat(path));
      const mode = all.directoryModes.get(path)?.mode ?? newDirectoryMode();
      if (onDisk.kind === "directory") add(path, "ok", repo, onDisk, onDisk);
      else {
        // A directory below a linked one lies in the repo.
        const isInOwnRepo = all.own.repoAt(context.inspector.locate(path))?.name === repo;
        if (!isInOwnRepo || !all.own.repoAt(path)) guard.check({ target: path, repo });
        const absence = records.has(path) ? "missing" : "new";
        add(path, onDisk.kind === "absent" ? absence : "conflict", repo, onDisk, {
          kind: "directory",
          mode,
        });
      }
    } catch (error) {
      findings.set(path, errorFinding(path, toProblem(error, path), repo));
    }
  }
  for (const [path, { mode, repo }] of all.directoryModes) {
    const onDisk = directoryAt(context.inspector, realPath(path));
    if (onDisk)
      add(path, modeOf(onDisk) === mode ? "ok" : "mode", repo, onDisk, { kind: "directory", mode });
  }
  for (const [path, { made }] of records) {
    if (!made || isInUse(all, path)) continue;
    const onDisk = directoryAt(context.inspector, path);
    if (onDisk && isEmpty(path)) add(path, "leftover", null, onDisk, ABSENT);
  }
  return [...findings.values()];
}

/** Whether a repo wants, or may want, this directory or something in it. */
export function isInUse(all: Wanted, path: Path): boolean {
  if (all.directories.has(path) || all.entries.has(path) || all.findOtherSpelling(path))
    return true;
  return all.unknownReason(path) !== undefined || all.ignores(path, true);
}

function directoryAt(inspector: Inspector, path: Path): Snapshot | undefined {
  try {
    const stats = lstat(path);
    return stats?.isDirectory() ? inspector.snapshot(path, stats) : undefined;
  } catch {
    // The files below it report why it cannot be reached.
    return undefined;
  }
}

function isEmpty(directory: Path): boolean {
  try {
    return listNames(directory).length === 0;
  } catch {
    return false;
  }
}
