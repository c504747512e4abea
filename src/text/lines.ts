/** Each line with its line end, so that joining them gives the text back. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withoutLineEnd(line: string): string {
  return line.replace(/\r?\n$/, "");
}
