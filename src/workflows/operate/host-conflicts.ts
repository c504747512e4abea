import type { Inspector } from "../../disk/inspector.js";
import { NEW_DIRECTORY_MODE } from "../../disk/new-modes.js";
import {
  type Finding,
  type HostConflictFinding,
  isEncrypted,
  isTied,
} from "../../model/finding.js";
import { isExecutable, withExecutable } from "../../model/mode.js";
import { ancestorsOf, isWithin, type Path } from "../../model/paths.js";
import type { Change, Effect } from "../../model/plan.js";
import {
  ABSENT,
  type Content,
  copyOf,
  isContent,
  modeOf,
  type Snapshot,
} from "../../model/snapshot.js";
import { replacing, throughSource } from "./deploy.js";

// The changes that settle a conflict between hosts. The next `sync` commits the result.

/** Adds the settling of the conflict to a change, so that one `undo` opens it again. */
export function settling(
  inspector: Inspector,
  finding: HostConflictFinding,
  change: Change,
): Change {
  const closing = removal(inspector, finding.hostConflict.openRecord);
  return { ...change, effects: [...change.effects, ...closing] };
}

/** The source has this host's version already. */
export function keepingOurs(inspector: Inspector, finding: HostConflictFinding): Change {
  return settling(inspector, finding, {
    path: finding.path,
    action: "save",
    effects: [],
    records: [],
  });
}

export function takingTheirs(inspector: Inspector, finding: HostConflictFinding): Change {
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
    change = throughSource(inspector, entry, withModeOf(wanted, file), finding, "overwrite");
  } else if (!isSubmodule) {
    change = { ...change, effects: replacingSource(inspector, source, theirs) };
  }
  const effects = [...change.effects, ...removal(inspector, dueRecord)];
  return settling(inspector, finding, { ...change, effects });
}

/** Whether target and source hold the same kind of bytes, so that one change can write both. */
export function isPlainFile({ entry, source, onDisk }: Finding): boolean {
  return entry?.origin.type === "file" && isContent(source) && onDisk.kind !== "directory";
}

/** This host's side: its source, or the target where that has a further edit that is not saved yet. */
export function localSide(finding: HostConflictFinding): Snapshot {
  const isAhead = finding.hostConflict.localState === "modified" && !isTied(finding);
  return isAhead && isPlainFile(finding) ? finding.actual : finding.source;
}

export function replacingSource(
  inspector: Inspector,
  source: Path,
  files: ReadonlyMap<Path, Content>,
): Effect[] {
  const onDisk = inspector.look(source);
  const file = files.get(source);
  if (file || files.size === 0) {
    return replacing(
      inspector,
      source,
      { onDisk, tie: "none" },
      file ? withModeOf(onDisk, file) : ABSENT,
    );
  }
  const directory = { kind: "directory", mode: NEW_DIRECTORY_MODE } as const;
  const between = [...files.keys()].flatMap((path) => ancestorsOf(path).reverse());
  const directories = new Set(between.filter((path) => path !== source && isWithin(path, source)));
  return [
    ...replacing(inspector, source, { onDisk, tie: "none" }, ABSENT),
    ...[source, ...directories].map((path) => ({ path, before: ABSENT, after: directory })),
    ...[...files].map(([path, after]) => ({ path, before: ABSENT, after })),
  ];
}

/** git knows only the executable bit, so the other permissions stay as they are. */
function withModeOf(present: Snapshot, content: Content): Content {
  if (present.kind !== "file") return content;
  return copyOf(content, withExecutable(present.mode, isExecutable(modeOf(content) ?? 0)));
}

function removal(inspector: Inspector, path: Path): Effect[] {
  const before = inspector.look(path);
  return before.kind === "absent" ? [] : [{ path, before, after: ABSENT }];
}
