import { changesBetween } from "./diff/changes.js";
import { sharedMargins } from "./diff/margins.js";
import { numberLines } from "./diff/numbering.js";

const LF = Buffer.from("\n");
/** Stands for a line of an older version that the newest does not have. */
const GONE = -1;

/** Follows the lines of a text back through its earlier versions, newest first. */
export class LineTracer {
  #bytes: Buffer;
  /** For each line of the version that was seen last: its length, and its index in the newest. */
  #lengths: number[];
  #indexes: number[];
  #open: number;

  constructor(newest: Buffer) {
    this.#bytes = ended(newest);
    this.#lengths = lengthsOf(numberLines([this.#bytes])[0].starts);
    this.#indexes = [...this.#lengths.keys()];
    this.#open = this.#indexes.length;
  }

  /** Whether the origin of every line is known. */
  get isDone(): boolean {
    return this.#open === 0;
  }

  /** Goes one version back, and returns the lines of the newest that this version lacks. */
  stepBack(version: Buffer): number[] {
    const [older, newer] = [ended(version), this.#bytes];
    // Most versions differ in a few lines, so only the part between the margins is compared.
    const { head, tail } = sharedMargins(older, newer);
    const [old, now] = numberLines([
      older.subarray(head, older.length - tail),
      newer.subarray(head, newer.length - tail),
    ]);
    let first = 0;
    for (let at = 0; at < head; first++) at += this.#lengths[first] ?? head;

    const added: number[] = [];
    const indexes: number[] = [];
    let at = first;
    for (const { from, to, newFrom, newTo } of changesBetween(old.lines, now.lines)) {
      for (; at < first + newFrom; at++) indexes.push(this.#indexes[at] ?? GONE);
      for (; at < first + newTo; at++) added.push(this.#indexes[at] ?? GONE);
      for (let line = from; line < to; line++) indexes.push(GONE);
    }
    this.#indexes = this.#indexes.slice(0, first).concat(indexes, this.#indexes.slice(at));
    this.#lengths = this.#lengths
      .slice(0, first)
      .concat(lengthsOf(old.starts), this.#lengths.slice(first + now.lines.length));
    this.#bytes = older;
    const found = added.filter((index) => index !== GONE);
    this.#open -= found.length;
    return found;
  }
}

/** A last line that only gains its line end is still the same line. */
function ended(bytes: Buffer): Buffer {
  return bytes.length === 0 || bytes.at(-1) === LF[0] ? bytes : Buffer.concat([bytes, LF]);
}

function lengthsOf(starts: Int32Array): number[] {
  const lengths: number[] = [];
  for (let line = 1; line < starts.length; line++)
    lengths.push((starts[line] ?? 0) - (starts[line - 1] ?? 0));
  return lengths;
}
