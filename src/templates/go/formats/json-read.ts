import type { GoMap, GoValue } from "../values.js";
import { FormatError, MAX_DEPTH, TOO_DEEP } from "./format-error.js";

// `JSON.parse` cannot tell 1 from 1.0, and rounds large integers.

interface Dialect {
  /** What may stand between two tokens. */
  readonly gap: RegExp;
  readonly allowsLastComma: boolean;
  /** Undefined refuses the number. */
  toNumber(text: string): GoValue;
}

const JSON_DIALECT: Dialect = {
  gap: /[ \t\r\n]*/y,
  allowsLastComma: false,
  toNumber: (text) => toInteger(text) ?? toFloat(text) ?? text,
};

const JSONC_DIALECT: Dialect = {
  ...JSON_DIALECT,
  gap: /(?:[ \t\r\n]+|\/\/[^\n]*\n|\/\*[\s\S]*?\*\/)*/y,
  allowsLastComma: true,
};

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/** A number is an integer if it can be, else a float, else its text. */
export function readJson(text: string): GoValue {
  return new JsonReader(text, JSON_DIALECT).document();
}

export function readJsonc(text: string): GoValue {
  return new JsonReader(text, JSONC_DIALECT).document();
}

/** As Go reads JSON by default: every number is a float. */
export function readJsonWithFloats(text: string): GoValue {
  return new JsonReader(text, { ...JSON_DIALECT, toNumber: toFloat }).document();
}

function toInteger(text: string): bigint | undefined {
  if (!/^-?\d{1,19}$/.test(text)) return undefined;
  const integer = BigInt(text);
  return BigInt.asIntN(64, integer) === integer ? integer : undefined;
}

function toFloat(text: string): number | undefined {
  const float = Number(text);
  return Number.isFinite(float) ? float : undefined;
}

class JsonReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {}

  document(): GoValue {
    const value = this.value(0);
    if (this.peek() !== undefined) throw this.unexpected("the end");
    return value;
  }

  private value(depth: number): GoValue {
    if (depth > MAX_DEPTH) throw this.error(TOO_DEEP);
    switch (this.peek()) {
      case '"':
        return this.string();
      case "[": {
        const list: GoValue[] = [];
        this.items("]", () => list.push(this.value(depth + 1)));
        return list;
      }
      case "{": {
        const map: GoMap = new Map();
        this.items("}", () => map.set(this.key(), this.value(depth + 1)));
        return map;
      }
      default:
        return this.wordOrNumber();
    }
  }

  private items(closer: string, readItem: () => void): void {
    this.at++;
    if (this.take(closer)) return;
    do {
      readItem();
      if (this.take(closer)) return;
      if (!this.take(",")) throw this.unexpected(`a comma or ${closer}`);
    } while (!(this.dialect.allowsLastComma && this.take(closer)));
  }

  private key(): string {
    if (this.peek() !== '"') throw this.unexpected("a key in double quotes");
    const key = this.string();
    if (!this.take(":")) throw this.unexpected("a colon");
    return key;
  }

  private string(): string {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    // Go replaces each byte that is not UTF-8 before it joins escaped surrogates.
    const quoted = text.slice(this.at, end + 1).replace(LONE_SURROGATE, "\ufffd");
    try {
      const value: string = JSON.parse(quoted);
      this.at = end + 1;
      return value.replace(LONE_SURROGATE, "\ufffd");
    } catch {
      throw this.error("a string has a wrong escape, a control character or no closing quote");
    }
  }

  private wordOrNumber(): GoValue {
    const word = this.match(WORD);
    if (word) return word === "null" ? null : word === "true";
    const digits = this.match(NUMBER);
    if (!digits) throw this.unexpected("a value");
    const number = this.dialect.toNumber(digits);
    if (number === undefined) throw this.error(`${digits} is too large for a number`);
    return number;
  }

  private peek(): string | undefined {
    this.match(this.dialect.gap);
    return this.text[this.at];
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  private unexpected(expected: string): FormatError {
    const next = this.text[this.at];
    if (next === "\ufeff") return this.error("JSON cannot have a byte order mark");
    return this.error(`expected ${expected}, found ${next ? JSON.stringify(next) : "the end"}`);
  }

  private error(reason: string): FormatError {
    return FormatError.at(this.text, this.at, reason);
  }
}
