import { MAX_COMPARED_LINES } from "../../model/limits.js";
import { changesBetween } from "./changes.js";
import type { Span } from "./myers.js";
import { countLines, type Numbered, numberLines } from "./numbering.js";

const CONTEXT = 3;

/** A hunk of a unified diff. A start counts from 1, and names the next line if there are none. */
export interface UnifiedHunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  /** Each with its mark, and without its line end. */
  readonly lines: readonly string[];
}

/** Undefined if a text has more lines than the limit. */
export function unifiedHunks(before: string, after: string): UnifiedHunk[] | undefined {
  const texts = [Buffer.from(before), Buffer.from(after)] as const;
  if (texts.some((bytes) => countLines(bytes, MAX_COMPARED_LINES) > MAX_COMPARED_LINES))
    return undefined;
  const [old, now] = numberLines(texts);
  const groups: Span[][] = [];
  let end = Number.NEGATIVE_INFINITY;
  for (const change of changesBetween(old.lines, now.lines)) {
    if (change.from - end > 2 * CONTEXT) groups.push([]);
    groups.at(-1)?.push(change);
    end = change.to;
  }
  return groups.map((changes) => hunkOf(old, now, changes));
}

function hunkOf(old: Numbered, now: Numbered, changes: readonly Span[]): UnifiedHunk {
  const { from = 0, newFrom = 0 } = changes[0] ?? {};
  const { to = 0, newTo = 0 } = changes.at(-1) ?? {};
  const [lead, trail] = [Math.min(CONTEXT, from), Math.min(CONTEXT, old.lines.length - to)];
  const lines: string[] = [];
  let at = from - lead;
  for (const change of changes) {
    append(lines, " ", old, at, change.from);
    append(lines, "-", old, change.from, change.to);
    append(lines, "+", now, change.newFrom, change.newTo);
    at = change.to;
  }
  append(lines, " ", old, to, to + trail);
  return {
    oldStart: from - lead + 1,
    oldLines: lead + to - from + trail,
    newStart: newFrom - lead + 1,
    newLines: lead + newTo - newFrom + trail,
    lines,
  };
}

function append(lines: string[], mark: string, text: Numbered, from: number, to: number): void {
  if (from === to) return;
  const parts = text.bytes.toString("utf8", text.starts[from], text.starts[to]).split("\n");
  for (let at = 0; at < to - from; at++) lines.push(mark + parts[at]);
  if (parts.length === to - from) lines.push("\\ No newline at end of file");
}
