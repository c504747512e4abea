import { isKeptAsIs } from "../../model/entry.js";
import {
  type Finding,
  type HostConflictFinding,
  isEncrypted,
  isLinked,
} from "../../model/finding.js";
import { isExecutable, withExecutable } from "../../model/mode.js";
import { ancestorsOf, isWithin, type Path } from "../../model/paths.js";
import { type Change, type Effect, replacement } from "../../model/plan.js";
import {
  ABSENT,
  asCopy,
  type Content,
  isContent,
  modeOf,
  type Snapshot,
} from "../../model/snapshot.js";
import { newDirectoryMode } from "../../system/default-modes.js";
import type { Inspector } from "../../system/inspector.js";
import { planWriteSource } from "./deploy.js";
import { planReplace } from "./replace.js";

// The changes that resolve a conflict between hosts. The next `sync` commits the result.

/** Makes a change also close the conflict, so that one `undo` opens it again. */
export function withConflictClosed(
  inspector: Inspector,
  finding: HostConflictFinding,
  change: Change,
): Change {
  const closing = planRemovalIfPresent(inspector, finding.hostConflict.openRecord);
  return { ...change, effects: [...change.effects, ...closing] };
}

/** Resolves the conflict for this host. The source has this host's version already. */
export function planKeepOurs(inspector: Inspector, finding: HostConflictFinding): Change {
  return withConflictClosed(inspector, finding, {
    path: finding.path,
    action: "save",
    effects: [],
    records: [],
  });
}

export function planTakeTheirs(inspector: Inspector, finding: HostConflictFinding): Change {
  const { path, entry, wanted, hostConflict } = finding;
  const { source, dueRecord, isSubmodule } = hostConflict;
  const theirs = hostConflict.readTheirs();
  const file = theirs.get(source);
  let change: Change = {
    path,
    action: "overwrite",
    effects: [],
    records: [],
    secret: isEncrypted(finding),
  };
  if (entry && file && isPlainFile(finding)) {
    change = planWriteSource(
      inspector,
      entry,
      withPermissionsFrom(wanted, file),
      finding,
      "overwrite",
    );
  } else if (!isSubmodule) {
    change = { ...change, effects: planReplaceSource(inspector, source, theirs) };
  }
  const effects = [...change.effects, ...planRemovalIfPresent(inspector, dueRecord)];
  return withConflictClosed(inspector, finding, { ...change, effects });
}

/** Whether target and source hold the same kind of bytes, so that one change can write both. */
export function isPlainFile({ entry, source, onDisk }: Finding): boolean {
  const isPlain = !!entry && isKeptAsIs(entry.origin);
  return isPlain && isContent(source) && onDisk.kind !== "directory";
}

/** This host's side: its source, or the target where that has a further edit that is not saved yet. */
export function localSide(finding: HostConflictFinding): Snapshot {
  const isAhead = finding.hostConflict.localState === "modified" && !isLinked(finding);
  return isAhead && isPlainFile(finding) ? finding.actual : finding.source;
}

export function planReplaceSource(
  inspector: Inspector,
  source: Path,
  files: ReadonlyMap<Path, Content>,
): Effect[] {
  const onDisk = inspector.snapshot(source);
  const file = files.get(source);
  if (file || files.size === 0) {
    return planReplace(
      inspector,
      source,
      { onDisk, linkKind: "none" },
      file ? withPermissionsFrom(onDisk, file) : ABSENT,
    );
  }
  const directory = { kind: "directory", mode: newDirectoryMode() } as const;
  const between = [...files.keys()].flatMap((path) => ancestorsOf(path).reverse());
  const directories = new Set(between.filter((path) => path !== source && isWithin(path, source)));
  return [
    ...planReplace(inspector, source, { onDisk, linkKind: "none" }, ABSENT),
    ...[source, ...directories].map((path) => replacement(path, ABSENT, directory)),
    ...[...files].map(([path, after]) => replacement(path, ABSENT, after)),
  ];
}

/** git knows only the executable bit, so the other permissions stay as they are. */
function withPermissionsFrom(present: Snapshot, content: Content): Content {
  if (present.kind !== "file") return content;
  return asCopy(content, withExecutable(present.mode, isExecutable(modeOf(content) ?? 0)));
}

function planRemovalIfPresent(inspector: Inspector, path: Path): Effect[] {
  const before = inspector.snapshot(path);
  return before.kind === "absent" ? [] : [replacement(path, before, ABSENT)];
}
