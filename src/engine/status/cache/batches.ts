import { type Entry, isCopiedWhole } from "../../../model/entry.js";
import { parentOf } from "../../../model/paths.js";

export type Batch = readonly [Entry, ...Entry[]];

/**
 * Groups neighbouring entries of one repo, method and type of origin. An entry that is not a plain file is a batch
 * of its own.
 */
export function splitIntoBatches(entries: Iterable<Entry>): Batch[] {
  const batches: Batch[] = [];
  let open: [Entry, ...Entry[]] | undefined;
  for (const entry of entries) {
    if (!isCacheable(entry)) batches.push([entry]);
    else if (open && areNeighbours(open[0], entry)) open.push(entry);
    else {
      open = [entry];
      batches.push(open);
    }
  }
  return batches;
}

/** Whether an entry's state follows from its target, source and base alone. */
export function isCacheable(entry: Entry): boolean {
  return isCopiedWhole(entry) && entry.linkedDirectory === undefined;
}

function areNeighbours(a: Entry, b: Entry): boolean {
  const isAlike = a.repo === b.repo && a.method === b.method && a.origin.type === b.origin.type;
  return isAlike && parentOf(a.target) === parentOf(b.target);
}
