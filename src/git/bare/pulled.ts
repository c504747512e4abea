import type { Path } from "../../model/paths.js";
import { dotFile } from "../locate.js";
import { readNote, writeNote } from "../notes.js";
import { type Item, sameItem } from "../objects.js";

// To git, a file that a pull has yet to deploy looks like an edit that takes the pull back. This
// note tells the two apart. It is written before HEAD moves, and holds whether or not HEAD does.

/** A change that dot has pulled. It counts for as long as HEAD has `after`. */
export interface PulledChange {
  /** What the work tree had from git until then. */
  readonly before?: Item | undefined;
  readonly after?: Item | undefined;
}

export type PulledChanges = Map<string, readonly PulledChange[]>;

export function readPulled(top: Path): PulledChanges {
  return new Map(readNote<[string, PulledChange[]][]>(dotFile(top, "pulled.json")));
}

export function writePulled(top: Path, changes: PulledChanges): void {
  writeNote(dotFile(top, "pulled.json"), [...changes]);
}

/** The change that brought the item which HEAD has under a name, if a pull of dot's did. */
export function pullOf(
  changes: PulledChanges,
  name: string,
  item: Item | undefined,
): PulledChange | undefined {
  return changes.get(name)?.find(({ after }) => sameItem(after, item));
}

/** The note for a clone that has not checked out any of these items. */
export function allPulled(items: ReadonlyMap<string, Item>): PulledChanges {
  return new Map([...items].map(([name, after]) => [name, [{ after }]]));
}
