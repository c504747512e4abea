import { fileOf } from "../../disk/hash.js";
import type { Inspector } from "../../disk/inspector.js";
import { NEW_FILE_MODE } from "../../disk/new-modes.js";
import { realPath } from "../../disk/read.js";
import type { RepoEditor } from "../../layouts/layout.js";
import type { SourceEdit } from "../../model/entry.js";
import type { Change, Effect } from "../../model/plan.js";
import { ABSENT, modeOf, sameSnapshot } from "../../model/snapshot.js";
import type { Session } from "../session/session.js";

/** The effects that carry out a layout's edits. A file keeps its mode; a new one gets `mode`. */
export function editEffects(
  inspector: Inspector,
  edits: readonly SourceEdit[],
  mode: number = NEW_FILE_MODE,
): Effect[] {
  return edits.flatMap(({ path: named, bytes }) => {
    // A config file that is a symlink stays one.
    const path = bytes ? realPath(named) : named;
    const before = inspector.look(path);
    const after = bytes ? fileOf(bytes, modeOf(before) ?? mode) : ABSENT;
    return sameSnapshot(before, after) ? [] : [{ path, before, after }];
  });
}

/** What an editor has gathered, as steps on the way of a plan. */
export function configChanges({ inspector }: Session, editor: RepoEditor): Change[] {
  return editEffects(inspector, editor.edits()).map((effect) => ({
    path: effect.path,
    action: null,
    effects: [effect],
    records: [],
  }));
}
