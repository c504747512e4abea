import { syntaxError } from "../errors.js";
import type { Text } from "./tree.js";

export interface Delimiters {
  readonly left: string;
  readonly right: string;
}

type WordType = "identifier" | "field" | "variable" | "number" | "string" | "character" | "symbol";

export type Token =
  | Text
  | {
      readonly type: WordType | "open" | "close" | "eof";
      readonly at: number;
      readonly text: string;
      readonly followsSpace?: boolean;
    };

const SPACES = " \t\r\n";
const NAME = "[\\p{L}\\p{Nd}_]";
const NUMBER =
  /[-+]?(?:0[xX][\da-fA-F_]*(?:\.[\da-fA-F_]*)?(?:[pP][-+]?[\d_]*)?|0[oObB][\d_]*|[\d_]*(?:\.[\d_]*)?(?:[eE][-+]?[\d_]*)?)i?/y;

/** How each type of word starts, and all of it. The first row that fits decides. */
const WORDS: readonly (readonly [WordType, start: RegExp, whole: RegExp])[] = [
  ["number", /[-+\d]|\.\d/y, NUMBER],
  ["field", /\./y, new RegExp(`\\.${NAME}*`, "uy")],
  ["variable", /\$/y, new RegExp(`\\$${NAME}*`, "uy")],
  ["string", /["`]/y, /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"|`[^`]*`/y],
  ["character", /'/y, /'(?:[^'\\\n]|\\[^\n])*'/y],
  ["symbol", /:=|[=|(),]/y, /:=|./y],
  ["identifier", /./sy, new RegExp(`${NAME}+`, "uy")],
];

/** Splits a template into its texts and the words of its actions. Comments are left out. */
export function tokenize(source: string, delimiters: Delimiters): Token[] {
  return new Lexer(source, delimiters).run();
}

class Lexer {
  readonly #tokens: Token[] = [];
  #at = 0;

  constructor(
    private readonly source: string,
    private readonly delimiters: Delimiters,
  ) {}

  run(): Token[] {
    const { source, delimiters } = this;
    for (let trimsStart = false; ; ) {
      const open = source.indexOf(delimiters.left, this.#at);
      const inside = open + delimiters.left.length;
      const trimsEnd = open >= 0 && source[inside] === "-" && this.#isSpace(inside + 1);
      this.#text(open < 0 ? source.length : open, trimsStart, trimsEnd);
      if (open < 0) break;
      this.#at = trimsEnd ? inside + 2 : inside;
      trimsStart = source.startsWith("/*", this.#at) ? this.#comment(open) : this.#action(open);
    }
    this.#tokens.push({ type: "eof", at: source.length, text: "" });
    return this.#tokens;
  }

  #text(limit: number, trimsStart: boolean, trimsEnd: boolean): void {
    let [at, end] = [this.#at, limit];
    while (trimsStart && at < end && this.#isSpace(at)) at++;
    while (trimsEnd && end > at && this.#isSpace(end - 1)) end--;
    this.#tokens.push({ type: "text", at, text: this.source.slice(at, end), trimsStart, trimsEnd });
  }

  /** Like `#action`, it tells whether the closing delimiter trims. */
  #comment(open: number): boolean {
    const end = this.source.indexOf("*/", this.#at + 2);
    if (end < 0) throw syntaxError("a comment is not closed", open);
    this.#at = end + 2;
    const trims = this.#close();
    if (trims !== undefined) return trims;
    throw syntaxError(`${this.delimiters.right} must come right after a comment`, end);
  }

  #action(open: number): boolean {
    this.#tokens.push({ type: "open", at: open, text: this.delimiters.left });
    for (;;) {
      const start = this.#at;
      while (this.#isSpace(this.#at) && !this.#isTrimmingClose()) this.#at++;
      const at = this.#at;
      const trims = this.#close();
      if (trims !== undefined) {
        this.#tokens.push({ type: "close", at, text: this.delimiters.right });
        return trims;
      }
      if (at >= this.source.length) throw syntaxError("an action is not closed", open);
      this.#word(at > start);
    }
  }

  /** Reads a closing delimiter, if one is next, and tells whether it trims. */
  #close(): boolean | undefined {
    const trims = this.#isTrimmingClose();
    if (!trims && !this.source.startsWith(this.delimiters.right, this.#at)) return undefined;
    this.#at += this.delimiters.right.length + (trims ? 2 : 0);
    return trims;
  }

  #word(followsSpace: boolean): void {
    const at = this.#at;
    const [type, , whole] = WORDS.find(([, start]) => this.#match(start)) ?? [];
    const text = whole && this.#match(whole);
    if (type && text) {
      this.#at += text.length;
      this.#tokens.push({ type, at, text, followsSpace });
    } else if (type !== "identifier") throw syntaxError("a quoted text is not closed", at);
    const isName = type === "identifier" || type === "field" || type === "variable";
    if (text && (!isName || this.#endsName())) return;
    throw syntaxError(`unexpected ${JSON.stringify(this.source.charAt(this.#at))}`, this.#at);
  }

  #endsName(): boolean {
    const next = this.source.charAt(this.#at);
    return (
      `${SPACES}.,|:()`.includes(next) || this.source.startsWith(this.delimiters.right, this.#at)
    );
  }

  #isTrimmingClose(): boolean {
    return (
      this.#isSpace(this.#at) &&
      this.source[this.#at + 1] === "-" &&
      this.source.startsWith(this.delimiters.right, this.#at + 2)
    );
  }

  #isSpace(at: number): boolean {
    return at < this.source.length && SPACES.includes(this.source.charAt(at));
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.source)?.[0];
  }
}
