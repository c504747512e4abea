import { type GoTemplateError, syntaxError } from "../errors.js";
import type { Token } from "./lexer.js";

const MAX_NESTING = 500;

/** The parser's place in the tokens. */
export class Tokens {
  #index = 0;
  #nesting = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.#index + ahead, this.tokens.length - 1)] as Token;
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  /** Whether a keyword or a symbol is next. */
  sees(word: string, ahead = 0): boolean {
    const { type, text } = this.peek(ahead);
    return text === word && (type === "identifier" || type === "symbol");
  }

  take(word: string): boolean {
    const isNext = this.sees(word);
    if (isNext) this.#index++;
    return isNext;
  }

  expect(type: Token["type"]): Token {
    if (this.peek().type !== type) throw this.unexpected();
    return this.next();
  }

  /** A quoted text is not shown, since the template may have been encrypted. */
  unexpected(): GoTemplateError {
    const { type, text, at } = this.peek();
    return syntaxError(`unexpected ${type === "string" ? "string" : JSON.stringify(text)}`, at);
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.#nesting > MAX_NESTING)
      throw syntaxError(`the template is nested more than ${MAX_NESTING} deep`, this.peek().at);
    const result = parse();
    this.#nesting--;
    return result;
  }
}
