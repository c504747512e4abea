/** One simple command of a shell script. Its words keep their quotes. */
export interface Command {
  readonly words: readonly string[];
  /** The operator that ends it, such as `;`, `&&` or a line end. */
  readonly end: string;
}

const BLANK = /(?:[ \t]|\\\n)+|#.*/y;
const OPERATOR = /;;|&&|\|\||[;\n()]/y;
const HERE_DOCUMENT = /(?<!<)<<-? *['"]?(\w+)['"]?(.*\n)(?:.*\n)*?\t*\1$/gm;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "{": "}" };

/** Splits a script at its operators. A pipe counts as a word. */
export function splitCommands(script: string): Command[] {
  const text = `${script.replace(HERE_DOCUMENT, "$2")}\n`;
  const commands: Command[] = [];
  let words: string[] = [];
  for (let at = 0; at < text.length; ) {
    const [blank, operator] = [matchAt(BLANK, text, at), matchAt(OPERATOR, text, at)];
    const token = blank ?? operator ?? text.slice(at, endOfWord(text, at));
    at += token.length;
    if (operator) {
      commands.push({ words, end: operator });
      words = [];
    } else if (!blank) words.push(token);
  }
  return commands.filter(({ words }) => words.length > 0);
}

export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function endOfWord(text: string, start: number): number {
  let at = endOfPart(text, start, false);
  while (at < text.length && !/^(?:[ \t\n;()]|&&|\|\|)/.test(text.slice(at, at + 2))) {
    at = endOfPart(text, at, false);
  }
  return at;
}

/** The end of the character, quotation or substitution that starts here. */
export function endOfPart(text: string, start: number, isQuoted: boolean): number {
  const open: string[] = isQuoted ? ['"'] : [];
  const depth = open.length;
  let at = start;
  do {
    const [char = "", next = ""] = text.slice(at, at + 2);
    const closer = open.at(-1);
    const opensBracket = char === "$" || (/[<=]/.test(char) && next === "(" && closer !== '"');
    if (char === closer) open.pop();
    else if (closer === "'") continue;
    else if (char === "\\") at++;
    else if (opensBracket && CLOSERS[next]) {
      open.push(CLOSERS[next]);
      at++;
    } else if (char === "(" && closer === ")") open.push(")");
    else if (/["`]/.test(char) || (char === "'" && closer !== '"')) open.push(char);
  } while (++at < text.length && open.length > depth);
  return at;
}
