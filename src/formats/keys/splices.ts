import { lineStart, nextLine, type Span } from "./positions.js";

/** A text that takes the place of a span. */
export interface Splice extends Span {
  readonly text: string;
}

export function insert(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

export function cut(start: number, end: number): Splice {
  return { start, end, text: "" };
}

export function cutLines(text: string, span: Span): Splice {
  return cut(lineStart(text, span.start), nextLine(text, span.end));
}

/** Cuts may overlap. Insertions at one offset keep their order, and new lines end in `newline`. */
export function applySplices(text: string, splices: readonly Splice[], newline: string): string {
  let result = "";
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(done, splice.start) + splice.text.replace(/\r?\n/g, newline);
    done = Math.max(done, splice.end);
  }
  return result + text.slice(done);
}

export function prevailingNewline(text: string): string {
  const count = (part: string): number => text.split(part).length - 1;
  return count("\r\n") * 2 > count("\n") ? "\r\n" : "\n";
}

/** Moves all lines but the first from one indentation to another. Empty lines stay empty. */
export function reindent(value: string, from: string, to: string): string {
  if (from === to) return value;
  return value.replace(/\n(?!\r?\n|$)([ \t]*)/g, (_, own: string) => {
    return `\n${to}${own.slice(from.length)}`;
  });
}

/** A separator for a new key. The padding that aligns another key's value is left out. */
export function unpadded(separator: string): string {
  return separator.replace(/[ \t]{2,}/g, " ");
}
