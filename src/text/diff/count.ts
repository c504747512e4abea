import { isAscii } from "node:buffer";
import { decodeText, isBinary } from "../encoding.js";
import { countKept } from "./changes.js";
import { sharedMargins } from "./margins.js";
import { countLines, numberLines } from "./numbering.js";

export interface LineCounts {
  readonly added: number;
  readonly removed: number;
}

/**
 * The lines that may be compared for any one file: both versions, from their first difference to
 * their last.
 */
const OWN_LINES = 1000;
const OWN_BYTES = 50_000;

/** The further lines that all files together may use. */
const SHARED_LINES = 5000;
const SHARED_BYTES = 500_000;

/** The comparisons that one file may take, where its lines repeat. */
const MAX_STEPS = 20_000;

/** Counts added and removed lines within a fixed amount of work. */
export class LineCounter {
  #lines = SHARED_LINES;
  #bytes = SHARED_BYTES;

  /** The line counts of a shortest diff; undefined if they take too long, or a side is binary. */
  count(before: Buffer, after: Buffer): LineCounts | undefined {
    if (isBinary(before) || isBinary(after)) return undefined;
    const [old, now] = differingParts(before, after);
    const bytes = old.length + now.length;
    if (bytes > this.#bytes + OWN_BYTES) return undefined;
    this.#bytes -= Math.max(0, bytes - OWN_BYTES);
    const allowed = this.#lines + OWN_LINES;
    const [oldLines, newLines] = [countLines(old, allowed), countLines(now, allowed)];
    if (oldLines + newLines > allowed) return undefined;
    this.#lines -= Math.max(0, oldLines + newLines - OWN_LINES);
    const [a, b] = numberLines([old, now]);
    const kept = countKept(a.lines, b.lines, MAX_STEPS);
    return kept === undefined ? undefined : { added: newLines - kept, removed: oldLines - kept };
  }
}

function differingParts(before: Buffer, after: Buffer): [Buffer, Buffer] {
  const [a, b] = [plainOf(before), plainOf(after)];
  const { head, tail } = sharedMargins(a, b);
  return [a.subarray(head, a.length - tail), b.subarray(head, b.length - tail)];
}

/** As in `diff`, another encoding or other line ends do not make a line differ. */
function plainOf(bytes: Buffer): Buffer {
  const isPlain = isAscii(bytes) && !bytes.includes(0) && !bytes.includes(0x0d);
  return isPlain ? bytes : Buffer.from(decodeText(bytes).text);
}
