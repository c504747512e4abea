/** A string of a list, or a pair of a dictionary, and where it stands in the text. */
interface Item {
  readonly key: string;
  readonly value?: string;
  readonly start: number;
  readonly end: number;
}

export interface Literal {
  readonly items: readonly Item[];
  readonly start: number;
  readonly end: number;
}

/** Reports that something else was expected at an offset. */
export type Fail = (offset: number, expected: string) => never;

const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}" };
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\n": "" };

const STRING = /([uUbB]?[rR]?)(?:'((?:\\.|[^'\\\n])*)'|"((?:\\.|[^"\\\n])*)")/sy;
const SPACE_IN_BRACKETS = /(?:\s|[#;].*)*/y;
const SPACE_IN_LINE = /[^\S\n]*/y;

/** Reads a flat Python list, tuple, set or dictionary of strings. Nothing is evaluated. */
export function parseLiteral(text: string, start: number, fail: Fail): Literal {
  const closer = CLOSERS[text.charAt(start)];
  let at = closer ? start + 1 : start;

  const take = (token: RegExp): RegExpExecArray | null => {
    token.lastIndex = at;
    const match = token.exec(text);
    if (match) at = token.lastIndex;
    return match;
  };
  const skipSpace = (): unknown => take(closer ? SPACE_IN_BRACKETS : SPACE_IN_LINE);
  const accept = (mark: string): boolean => {
    skipSpace();
    if (text[at] !== mark) return false;
    at += 1;
    return true;
  };
  // As in Python, strings with no comma between them are one string.
  const string = (): { text: string; end: number } => {
    let [joined, end] = ["", -1];
    for (skipSpace(); ; skipSpace()) {
      const match = take(STRING);
      if (!match) return end < 0 ? fail(at, "a quoted string") : { text: joined, end };
      [joined, end] = [joined + unquote(match), at];
    }
  };
  const isAtEnd = (): boolean => {
    skipSpace();
    return closer ? accept(closer) : /^[\n#;]?$/.test(text.charAt(at));
  };

  const items: Item[] = [];
  while (!isAtEnd()) {
    const from = at;
    const key = string();
    const value = closer === "}" && accept(":") ? string() : undefined;
    items.push({ key: key.text, value: value?.text, start: from, end: (value ?? key).end });
    if (accept(",")) continue;
    // Python would iterate over the letters of a single string. dot reads it as a list of one.
    const isLone = !closer && items.length === 1;
    if (isLone || !isAtEnd()) fail(at, closer ? `"," or "${closer}"` : "a list in brackets");
    break;
  }
  return { items, start, end: at };
}

/** A Python string for this text, in which ConfigParser finds nothing to interpolate. */
export function quote(text: string): string {
  const escaped = text.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
  return `'${escaped.replaceAll("%", "%%")}'`;
}

function unquote([, prefix = "", single, double]: RegExpExecArray): string {
  const body = (single ?? double ?? "").replaceAll("%%", "%");
  if (/r/i.test(prefix)) return body;
  return body.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|[\\'"ntr\n])/g, (_, code: string) =>
    code.length > 1
      ? String.fromCharCode(Number.parseInt(code.slice(1), 16))
      : (ESCAPES[code] ?? code),
  );
}
