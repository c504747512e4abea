import { TemplateError } from "./errors.js";

export interface Token {
  readonly type: "string" | "float" | "integer" | "name" | "symbol" | "end";
  readonly text: string;
}

export const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;

const TOKEN = new RegExp(
  [
    `(?<string>${STRING})`,
    String.raw`(?<float>(?<!\.)\d[\d_]*(?:\.\d[\d_]*(?:e[-+]?\d+)?|e[-+]?\d+))`,
    String.raw`(?<integer>0[xob][\da-f_]+|\d[\d_]*)`,
    String.raw`(?<name>(?:(?!\s)[\w\x80-\uffff])+)`,
    String.raw`(?<symbol>//|\*\*|[=!<>]=|\S)`,
  ].join("|"),
  "gis",
);
const TYPES = ["string", "float", "integer", "name", "symbol"] as const;
const END: Token = { type: "end", text: "" };

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))/gs;
const ESCAPED: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  a: "\x07",
  b: "\b",
  f: "\f",
  v: "\v",
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

/** A cursor over the code inside one tag. */
export class Tokens {
  readonly #all: Token[];
  position = 0;

  constructor(code: string) {
    this.#all = [...code.matchAll(TOKEN)].map(({ 0: text, groups }) => ({
      type: TYPES.find((type) => groups?.[type]) ?? "symbol",
      text,
    }));
  }

  peek(ahead = 0): Token {
    return this.#all[this.position + ahead] ?? END;
  }

  next(): Token {
    return this.#all[this.position++] ?? END;
  }

  at(...texts: readonly string[]): boolean {
    return texts.includes(this.peek().text);
  }

  /** Steps over the next token if it is one of these, and returns it. */
  take(...texts: readonly string[]): string | undefined {
    return this.at(...texts) ? this.next().text : undefined;
  }

  expect(text: string): void {
    if (this.take(text) === undefined) this.fail(text ? `"${text}"` : "the end of the tag");
  }

  name(): string {
    return this.peek().type === "name" ? this.next().text : this.fail("a name");
  }

  /** Items between commas, up to and with the closing bracket. */
  list<T>(closing: string, item: () => T): T[] {
    const found: T[] = [];
    while (this.take(closing) === undefined) {
      found.push(item());
      if (!this.at(closing) && !this.take(",")) this.fail(`"," or "${closing}"`);
    }
    return found;
  }

  /** The code from an earlier position to here. */
  since(start: number): string {
    return this.#all
      .slice(start, this.position)
      .map(({ text }) => text)
      .join("");
  }

  fail(wanted: string): never {
    const { type, text } = this.peek();
    throw new TemplateError(
      `expected ${wanted}, found ${type === "end" ? "the end of the tag" : `"${text}"`}`,
    );
  }
}

/** The value of a string literal. As in Python, an unknown escape keeps its backslash. */
export function unquote(literal: string): string {
  return literal.slice(1, -1).replace(ESCAPE, (whole, octal, x, u, wide, letter) => {
    if (letter) return ESCAPED[letter] ?? whole;
    return String.fromCodePoint(Number.parseInt(octal ?? x ?? u ?? wide, octal ? 8 : 16));
  });
}
