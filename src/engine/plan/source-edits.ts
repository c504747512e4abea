import type { RepoEditor, SourceMove } from "../../layouts/layout.js";
import type { SourceEdit } from "../../model/entry.js";
import { type Change, type Effect, replacement } from "../../model/plan.js";
import { ABSENT, asCopy, isContent, modeOf, sameSnapshot } from "../../model/snapshot.js";
import { newFileMode } from "../../system/default-modes.js";
import { fileSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { realPath } from "../../system/read.js";

/** The effects that carry out a layout's edits. A file keeps its mode; a new one gets `mode`. */
export function planSourceEdits(
  inspector: Inspector,
  edits: readonly SourceEdit[],
  mode: number = newFileMode(),
): Effect[] {
  return edits.flatMap(({ path: named, bytes }) => {
    // The edit goes to the real file, so that a symlinked config stays a symlink.
    const path = bytes ? realPath(named) : named;
    const before = inspector.snapshot(path);
    const after = bytes ? fileSnapshot(bytes, modeOf(before) ?? mode) : ABSENT;
    return sameSnapshot(before, after) ? [] : [replacement(path, before, after)];
  });
}

/** An editor's pending edits, as plan steps that are not listed to the user. */
export function planConfigChanges(inspector: Inspector, editor: RepoEditor): Change[] {
  return planSourceEdits(inspector, editor.edits()).map((effect) => ({
    path: effect.path,
    action: null,
    effects: [effect],
    records: [],
  }));
}

/** An editor's moves of sources, as one change: a directory is never left under two names. */
export function planMoves(inspector: Inspector, asked: readonly SourceMove[]): Change[] {
  const moves = asked.map((it) => ({ ...it, found: inspector.snapshot(it.from) }));
  const copies = moves.map(({ to, found }) =>
    replacement(to, ABSENT, isContent(found) ? asCopy(found) : found),
  );
  const removals = moves.map(({ from, found }) => replacement(from, found, ABSENT));
  return moves[0]
    ? [{ path: moves[0].to, action: null, effects: [...copies, ...removals], records: [] }]
    : [];
}
