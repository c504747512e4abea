const WORD = /(?:\\.?|'[^']*'?|"(?:\\.?|[^"\\])*"?|[^\s\\'"])+/gs;
const QUOTING = /\\(.?)|'([^']*)'?|"((?:\\.?|[^"\\])*)"?/gs;

/** Splits an unfinished command line as a shell would. After a space, the last word is empty. */
export function shellWords(line: string): string[] {
  const matches = [...line.matchAll(WORD)];
  const last = matches.at(-1);
  const words = matches.map(([word]) => unquoted(word));
  return last && last.index + last[0].length === line.length ? words : [...words, ""];
}

function unquoted(word: string): string {
  return word.replace(
    QUOTING,
    (_, escaped?: string, single?: string, double = "") =>
      escaped ?? single ?? double.replace(/\\([$`"\\])/g, "$1"),
  );
}
