/** Each line with its line end, so that joining them gives the text back. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withoutLineEnd(line: string): string {
  return line.replace(/\r?\n$/, "");
}

/** The last line that is not blank, which is where a program says why it failed. */
export function lastLine(text: string): string {
  return text.trim().split("\n").at(-1) ?? "";
}
