import type { Comparison } from "../../engine/compare.js";
import type { Path } from "../../model/paths.js";

/** One point in a file's past: a version here, an event on another host, or a commit. */
export interface HistoryEvent {
  readonly path: Path;
  /** Only local versions have a number. */
  readonly version: number | null;
  readonly at: number;
  /** A commit belongs to no host. */
  readonly host: string | null;
  readonly event: string;
  readonly hash: string | null;
  readonly size: number | null;
  readonly mode: number | null;
  readonly commit?: { readonly id: string; readonly author: string; readonly subject: string };
  /** What it changed, if that was asked for and the content is on this host. */
  readonly change?: Comparison | undefined;
  /** What it did to the text that was searched for. */
  readonly match?: "added" | "removed" | undefined;
  /** The value that it gave to the key that was asked about; null if it removed the key. */
  readonly value?: string | null;
}

export interface HistoryOptions {
  /** How much to read of each commit. Each level takes git longer. */
  readonly detail: "subjects" | "hashes" | "patches";
  readonly since?: number | undefined;
  /** Only the versions that add or remove this text. */
  readonly search?: string | undefined;
  /** Only the versions that change this key. */
  readonly key?: string | undefined;
  readonly reveal?: boolean | undefined;
}

/** Joins two timelines by time. Each keeps its own order, which is right even where a clock was not. */
export function interleave(
  first: readonly HistoryEvent[],
  second: readonly HistoryEvent[],
): HistoryEvent[] {
  const joined: HistoryEvent[] = [];
  let next = 0;
  for (const event of first) {
    for (let other = second[next]; other && other.at > event.at; other = second[++next]) {
      joined.push(other);
    }
    joined.push(event);
  }
  return joined.concat(second.slice(next));
}
