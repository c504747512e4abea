export interface Span {
  readonly start: number;
  readonly end: number;
}

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

/** Where the line's LF or CRLF starts. */
export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  if (end < 0) return text.length;
  return end > at && text[end - 1] === "\r" ? end - 1 : end;
}

export function nextLine(text: string, at: number): number {
  return text.indexOf("\n", at) + 1 || text.length;
}

/** Counted from 1. */
export function lineNumber(text: string, at: number): number {
  return text.slice(0, at).split("\n").length;
}

/** What a sticky pattern matches at this offset; the empty text if it does not match. */
export function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? "";
}

export function afterSpaces(text: string, at: number): number {
  return at + matchAt(/[ \t]*/y, text, at).length;
}

export function beforeSpaces(text: string, at: number): number {
  let start = at;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start;
}

/** The indentation before this offset, unless something else precedes it on its line. */
export function indentBefore(text: string, at: number): string | undefined {
  const start = beforeSpaces(text, at);
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, at) : undefined;
}

export function indentOfLine(text: string, at: number): string {
  return matchAt(/[ \t]*/y, text, lineStart(text, at));
}

export function isBlankLine(text: string, start: number): boolean {
  return matchAt(/[ \t]*\r?\n/y, text, start) !== "";
}

/** The start of the line after the last one that is not blank. */
export function contentEnd(text: string): number {
  const end = text.trimEnd().length;
  return end === 0 ? 0 : nextLine(text, end);
}
