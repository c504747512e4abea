import { fromBytes, toBytes } from "../strings.js";

// Each function here gives nothing for a literal that Go refuses.

const ESCAPE = /\\(?:[0-3][0-7]{2}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.?)/gs;
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** Go's `strconv.Unquote`. */
export function unquote(literal: string): string | undefined {
  const [mark, inside] = [literal.charAt(0), literal.slice(1, -1)];
  if (literal.length < 2 || !literal.endsWith(mark)) return undefined;
  if (mark === "`") return inside.includes(mark) ? undefined : inside.replaceAll("\r", "");
  if (mark !== '"' && mark !== "'") return undefined;
  const plain = inside.replace(ESCAPE, "_");
  if (plain.includes(mark) || (mark === "'" && [...plain].length > 1)) return undefined;
  let isValid = true;
  const text = inside.replace(/\p{Cs}/gu, "\ufffd").replace(ESCAPE, (written) => {
    const code = escapedCode(written, mark);
    isValid &&= code !== undefined;
    if (/^.[uU]/.test(written)) return String.fromCodePoint(code ?? 0);
    return fromBytes(Buffer.of(code ?? 0));
  });
  return isValid ? fromBytes(toBytes(text)) : undefined;
}

function escapedCode(written: string, mark: string): number | undefined {
  const letter = written.charAt(1);
  if (letter === mark || letter === "\\") return letter.charCodeAt(0);
  if (written.length <= 2) return CONTROLS[letter];
  if (/\d/.test(letter)) return Number.parseInt(written.slice(1), 8);
  const code = Number.parseInt(written.slice(2), 16);
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? undefined : code;
}

export function parseCharacter(literal: string): bigint | undefined {
  const text = unquote(literal);
  if (!text) return undefined;
  const code = literal[1] === "\\" ? escapedCode(literal.slice(1, -1), "'") : text.codePointAt(0);
  return BigInt(code ?? 0);
}

const INTEGER = /^(?:0x[\da-f]+|0o[0-7]+|0b[01]+|[1-9]\d*|0)$/;
const DECIMAL_FLOAT = /^(?=.*[.e])(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([-+]?\d+)$/;

export function parseNumber(literal: string): bigint | number | undefined {
  const written = literal.toLowerCase().replace(/^[-+]/, "");
  const separator = written.startsWith("0x") ? /(?<=[\da-fx])_(?=[\da-f])/g : /(?<=[\dob])_(?=\d)/g;
  const digits = written.replace(separator, "").replace(/^0(?=\d+$)/, "0o");
  const isNegative = literal.startsWith("-");
  if (!INTEGER.test(digits)) {
    const float = parseFloatDigits(digits);
    return Number.isFinite(float) ? (isNegative ? -float : float) : undefined;
  }
  const integer = isNegative ? -BigInt(digits) : BigInt(digits);
  const isSigned = written.length < literal.length;
  if (integer < -(2n ** 63n) || integer >= 2n ** (isSigned ? 63n : 64n)) return undefined;
  // Go takes the digit in `-0xe` for an exponent, and so the number for a float.
  return isSigned && digits.includes("e") ? Number(integer) : integer;
}

function parseFloatDigits(digits: string): number {
  if (DECIMAL_FLOAT.test(digits)) return Number(digits);
  const [, whole, fraction = "", exponent] = HEX_FLOAT.exec(digits) ?? [];
  return Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
}
