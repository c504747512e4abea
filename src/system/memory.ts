import { MIB } from "../model/limits.js";
import { perRun } from "./process-context.js";
import { installation } from "./runtime.js";

// Work on 100,000 files, or on a large text, leaves objects behind that would double the peak of
// memory if they gathered. An ordinary run never collects them.

const FILES_BETWEEN_COLLECTIONS = 4000;
/** Each step that handles a file counts it again. */
const FILES_OF_A_LARGE_RUN = 60_000;

const handled = perRun(() => ({ total: 0, atLastCollection: 0 }));

/** A loop over files calls this as it goes. Now and then it frees the newest garbage, which is quick. */
export function freeMemoryAfter(files: number): void {
  const count = handled();
  count.total += files;
  if (count.total < FILES_OF_A_LARGE_RUN) return;
  if (count.total - count.atLastCollection < FILES_BETWEEN_COLLECTIONS) return;
  count.atLastCollection = count.total;
  installation.collectGarbage("young");
}

/** Frees all garbage, if the run is large. Call it between two steps that each go over all files. */
export function freeMemoryBetweenSteps(): void {
  if (handled().total >= FILES_OF_A_LARGE_RUN) installation.collectGarbage("all");
}

/** Frees all garbage, if the text that has just been parsed or compared is large. */
export function freeMemoryAfterText({ length }: string | Buffer): void {
  if (length >= MIB) installation.collectGarbage("all");
}

/** Frees all garbage before a large file is read, as that may be an earlier copy of the file. */
export function freeMemoryBeforeReading(size: number): void {
  if (size >= 16 * MIB) installation.collectGarbage("all");
}
