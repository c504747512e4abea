import type { RepoEditor, SourceMove } from "../../layouts/repo-editor.js";
import { readBases } from "../../ledger/bases.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { type Change, type Effect, replacement } from "../../model/plan.js";
import {
  ABSENT,
  asCopy,
  isContent,
  modeOf,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import { newFileMode } from "../../system/default-modes.js";
import { fileSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { realPath } from "../../system/read.js";
import type { Context } from "../context.js";
import { inspectTarget } from "../status/inspect-target.js";
import { planWriteSource } from "./deploy.js";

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

/**
 * Plans an edit of a fragment or a config. If that file is also deployed, its target is updated at
 * once, unless it was edited.
 */
export function planEditWithTarget(
  { ledger, inspector }: Pick<Context, "ledger" | "inspector">,
  entries: readonly Entry[],
  edit: SourceEdit,
): Change {
  const entry = entries.find(({ source }) => source === edit.path);
  if (entry?.origin.type === "file" && edit.bytes) {
    const base = readBases(ledger, [entry.target]).get(entry.target);
    const targetInfo = inspectTarget(inspector, entry.target, entry.source, base);
    if (targetInfo.actual.kind === "file" && sameContent(targetInfo.actual, targetInfo.source)) {
      const content = fileSnapshot(edit.bytes, targetInfo.actual.mode);
      return planWriteSource(inspector, entry, content, { ...targetInfo, base }, null);
    }
  }
  const effects = planSourceEdits(inspector, [edit]);
  return { path: effects[0]?.path ?? edit.path, action: null, effects, records: [] };
}

/** An editor's pending edits, as plan steps that are not listed to the user. */
export function planConfigChanges(
  context: Pick<Context, "ledger" | "inspector">,
  editor: RepoEditor,
  entries: readonly Entry[] = [],
): Change[] {
  return editor
    .edits()
    .map((edit) => planEditWithTarget(context, entries, edit))
    .filter(({ effects }) => effects.length > 0);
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
