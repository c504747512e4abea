const LF = 0x0a;

/** A text's lines as numbers, which are equal for equal lines. A line includes its line end. */
export interface Numbered {
  readonly bytes: Buffer;
  readonly lines: Int32Array;
  /** Where each line starts, and last where the text ends. */
  readonly starts: Int32Array;
}

type Each<Texts extends readonly unknown[], Result> = { [Index in keyof Texts]: Result };

/** Counts no further than one line past `most`. */
export function countLines(bytes: Buffer, most = Number.POSITIVE_INFINITY): number {
  let count = 0;
  for (let at = 0; at < bytes.length && count <= most; count++) at = endOfLine(bytes, at);
  return count;
}

/** Numbers the lines of several texts alike. It makes no strings, which would treble the memory. */
export function numberLines<const Texts extends readonly Buffer[]>(
  texts: Texts,
): Each<Texts, Numbered> {
  const counts = texts.map((bytes) => countLines(bytes));
  const table = new LineTable(counts.reduce((sum, count) => sum + count, 0));
  return texts.map((bytes, index) => table.add(bytes, counts[index] ?? 0)) as Each<Texts, Numbered>;
}

/** The same for texts that are split already. */
export function numberValues<const Texts extends readonly Iterable<unknown>[]>(
  texts: Texts,
): Each<Texts, Int32Array> {
  const numbers = new Map<unknown, number>();
  const numberOf = (line: unknown): number => {
    if (!numbers.has(line)) numbers.set(line, numbers.size);
    return numbers.get(line) ?? 0;
  };
  return texts.map((lines) => Int32Array.from(lines, numberOf)) as Each<Texts, Int32Array>;
}

function endOfLine(bytes: Buffer, from: number): number {
  return Uint8Array.prototype.indexOf.call(bytes, LF, from) + 1 || bytes.length;
}

/** A hash table with open addressing. A line's number is the place where it first occurs. */
class LineTable {
  /** One more than a line's number, or 0 for a free slot. */
  readonly #slots: Int32Array;
  readonly #hashes: Int32Array;
  readonly #texts: (Numbered & { readonly first: number })[] = [];
  #count = 0;

  constructor(lines: number) {
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(lines * 1.3 + 2)));
    this.#hashes = new Int32Array(lines);
  }

  add(bytes: Buffer, count: number): Numbered {
    const [lines, starts] = [new Int32Array(count), new Int32Array(count + 1)];
    this.#texts.push({ bytes, lines, starts, first: this.#count });
    for (let line = 0, start = 0; line < count; line++) {
      let hash = 0x811c9dc5 | 0;
      let end = start;
      for (let byte = 0; byte !== LF && end < bytes.length; end++) {
        byte = bytes[end] ?? LF;
        hash = Math.imul(hash ^ byte, 0x01000193);
      }
      starts[line + 1] = end;
      lines[line] = this.#numberOf(hash ^ (hash >>> 15), bytes, start, end);
      start = end;
    }
    return { bytes, lines, starts };
  }

  #numberOf(hash: number, bytes: Buffer, start: number, end: number): number {
    const own = this.#count++;
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const known = (this.#slots[slot] ?? 0) - 1;
      if (known < 0) {
        this.#slots[slot] = own + 1;
        this.#hashes[own] = hash;
        return own;
      }
      if (this.#hashes[known] === hash && this.#isLine(known, bytes, start, end)) return known;
    }
  }

  #isLine(number: number, bytes: Buffer, start: number, end: number): boolean {
    let index = 0;
    while ((this.#texts[index + 1]?.first ?? Number.POSITIVE_INFINITY) <= number) index++;
    const text = this.#texts[index];
    if (!text) return false;
    const other = text.bytes;
    const from = text.starts[number - text.first] ?? 0;
    if ((text.starts[number - text.first + 1] ?? 0) - from !== end - start) return false;
    for (let at = 0; at < end - start; at++)
      if (other[from + at] !== bytes[start + at]) return false;
    return true;
  }
}
