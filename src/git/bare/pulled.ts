import type { Path } from "../../model/paths.js";
import { dotFile } from "../locate.js";
import { readNote, writeNote } from "../notes.js";
import type { Item } from "../objects.js";

// To git, a file that a pull has yet to deploy looks like an edit that takes the pull back. This
// note tells the two apart. It is written before HEAD moves.

/** A change that dot has pulled. It counts for as long as HEAD has `after`. */
export interface PulledChange {
  /** What the work tree had from git until then. */
  readonly before?: Item | undefined;
  readonly after?: Item | undefined;
}

export function readPulled(top: Path): Map<string, PulledChange> {
  return new Map(readNote<[string, PulledChange][]>(dotFile(top, "pulled.json")));
}

export function writePulled(top: Path, changes: ReadonlyMap<string, PulledChange>): void {
  writeNote(dotFile(top, "pulled.json"), [...changes]);
}
