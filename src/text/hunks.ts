import { isAscii } from "node:buffer";
import { distance } from "fastest-levenshtein";
import { changesBetween } from "./diff/changes.js";
import type { Span } from "./diff/myers.js";
import { numberValues } from "./diff/numbering.js";
import { decodeAlike, encodeText, type TextFormat } from "./encoding.js";
import { splitLines } from "./lines.js";

export type Hunk = Span;

const CONTEXT = 3;

/** The differences between two versions of a text, to be taken one by one. */
export class Hunks {
  /** One hunk for each run of changed lines. */
  readonly all: readonly Hunk[];
  readonly before: string;
  readonly after: string;
  readonly #old: readonly string[];
  readonly #now: readonly string[];
  readonly #format: TextFormat;

  constructor(before: Buffer, after: Buffer) {
    const [old, now] = decodeAlike(before, after);
    [this.before, this.after] = [old.text, now.text];
    [this.#old, this.#now] = [splitLines(old.text), splitLines(now.text)];
    this.all = changesBetween(...numberValues([this.#old, this.#now]));
    // An ASCII text is Latin-1 as well as UTF-8, so the new lines decide.
    const isLatin1 =
      isAscii(before) && old.format.encoding === "utf8" && now.format.encoding === "latin1";
    this.#format = isLatin1 ? { ...old.format, encoding: "latin1" } : old.format;
  }

  /** The first text with these hunks applied, in its own encoding and line ends. */
  apply(hunks: readonly Hunk[]): Buffer {
    let at = 0;
    const lines = hunks
      .toSorted((a, b) => a.from - b.from || a.newFrom - b.newFrom)
      .flatMap(({ from, to, newFrom, newTo }) => {
        const kept = this.#old.slice(at, from);
        at = to;
        return kept.concat(this.#now.slice(newFrom, newTo));
      })
      .concat(this.#old.slice(at));
    // Either text's last line may lack its line end, and no other line may be joined to it.
    const ended = lines.map((line, index) =>
      index < lines.length - 1 && !line.endsWith("\n") ? `${line}\n` : line,
    );
    return encodeText(ended.join(""), this.#format);
  }

  /** The smaller hunks that make up a hunk: paragraphs if it has several, else lines. Itself if it is one line. */
  split(hunk: Hunk): Hunk[] {
    const { from, to, newFrom, newTo } = hunk;
    if (from === to) {
      return pieces(this.#now, newFrom, newTo).map(([newFrom, newTo]) => ({
        from,
        to,
        newFrom,
        newTo,
      }));
    }
    if (newFrom === newTo) {
      return pieces(this.#old, from, to).map(([from, to]) => ({ from, to, newFrom, newTo }));
    }
    return this.#paired(hunk);
  }

  /** One hunk as a unified diff. `old` and `now` are the lines to show for the two texts. */
  format(
    { from, to, newFrom, newTo }: Hunk,
    old: readonly string[],
    now: readonly string[],
  ): string {
    const [start, end] = [Math.max(0, from - CONTEXT), Math.min(this.#old.length, to + CONTEXT)];
    const marked = (mark: string, lines: readonly string[]): string[] =>
      lines.map((line) => mark + line);
    const newCount = end - start - (to - from) + (newTo - newFrom);
    return [
      `@@ -${start + 1},${end - start} +${Math.max(0, newFrom - (from - start)) + 1},${newCount} @@`,
      ...marked(" ", old.slice(start, from)),
      ...marked("-", old.slice(from, to)),
      ...marked("+", now.slice(newFrom, newTo)),
      ...marked(" ", old.slice(to, end)),
    ].join("\n");
  }

  /** Pairs each line of the shorter side with the line of the other that is most like it, in order. */
  #paired({ from, to, newFrom, newTo }: Hunk): Hunk[] {
    const parts: Hunk[] = [];
    let [at, newAt] = [from, newFrom];
    while (at < to && newAt < newTo) {
      const spare = newTo - newAt - (to - at);
      const old =
        at + (spare < 0 ? mostSimilar(this.#now[newAt], this.#old.slice(at, at - spare + 1)) : 0);
      const now =
        newAt +
        (spare > 0 ? mostSimilar(this.#old[at], this.#now.slice(newAt, newAt + spare + 1)) : 0);
      parts.push({ from: at, to: old, newFrom: newAt, newTo: now });
      [at, newAt] = [old + 1, now + 1];
      parts.push({ from: old, to: at, newFrom: now, newTo: newAt });
    }
    parts.push({ from: at, to, newFrom: newAt, newTo });
    return parts.filter((it) => it.from < it.to || it.newFrom < it.newTo);
  }
}

/** Installers start their blocks with a blank line or a comment, so those start a paragraph. */
function pieces(lines: readonly string[], from: number, to: number): [number, number][] {
  const isOpening = (at: number): boolean => /^\s*(?:$|#|"\s|\/\/|--\s|;)/.test(lines[at] ?? "");
  const isClosing = (at: number): boolean => /<<<|\bend\b/i.test(lines[at] ?? "") && isOpening(at);
  const inner = Array.from({ length: to - from - 1 }, (_, index) => from + index + 1);
  const paragraphs = inner.filter(
    (at) => isClosing(at - 1) || (isOpening(at) && !isClosing(at) && !isOpening(at - 1)),
  );
  const cuts = paragraphs.length > 0 ? paragraphs : inner;
  return [from, ...cuts].map((start, index) => [start, cuts[index] ?? to]);
}

/** The index of the candidate that is most like the line. */
function mostSimilar(line: string | undefined, candidates: readonly string[]): number {
  const distances = candidates.map((other) => {
    const [a, b] = [line?.slice(0, 200) ?? "", other.slice(0, 200)];
    return distance(a, b) / Math.max(a.length, b.length);
  });
  return distances.indexOf(distances.reduce((least, it) => Math.min(least, it)));
}
