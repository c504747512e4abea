import type { Entry } from "../../model/entry.js";
import { parentOf } from "../../model/paths.js";

export type Batch = readonly [Entry, ...Entry[]];

/** Neighbours of one repo and method go together. What is more than a plain file stands alone. */
export function batchesOf(entries: Iterable<Entry>): Batch[] {
  const batches: Batch[] = [];
  let open: [Entry, ...Entry[]] | undefined;
  for (const entry of entries) {
    if (!isPlain(entry)) batches.push([entry]);
    else if (open && areNeighbours(open[0], entry)) open.push(entry);
    else {
      open = [entry];
      batches.push(open);
    }
  }
  return batches;
}

/** Whether its state follows from target, source and base alone. */
export function isPlain({ origin, via, volatile }: Entry): boolean {
  return origin.type === "file" && via === undefined && !volatile?.length;
}

function areNeighbours(a: Entry, b: Entry): boolean {
  return a.repo === b.repo && a.method === b.method && parentOf(a.target) === parentOf(b.target);
}
