import { type GoFunctions, type GoValue, goFunction, isStruct } from "../values.js";
import { unsupported } from "./checks.js";
import { display } from "./printing.js";

const MAX_INTEGER = 2n ** 63n - 1n;
const INTEGER = /^(?:0x(?:_?[\da-f])+|0o?(?:_?[0-7])+|0b(?:_?[01])+|0|[1-9](?:_?\d)*)$/i;
const FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const int = goFunction(["any"], toInteger);

// All of these give 0 for what they cannot convert, as sprig's do.
export const CONVERSION_FUNCTIONS: GoFunctions = {
  int,
  int64: int,
  float64: goFunction(["any"], toFloat),
  atoi: goFunction(["string"], parseDecimal),
  toDecimal: goFunction(["any"], (value, scope) => {
    const text = display(value, scope);
    return /^[+-]?[0-7]+$/.test(text) ? parseLiteral(text.replace(/\d/, "0$&")) : 0n;
  }),
};

export function isInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** Go's `strconv.Atoi`, which gives the nearest integer for one that is too large. */
export function parseDecimal(text: string): bigint {
  const [digits = "0"] = /^[+-]?\d+/.exec(text) ?? [];
  const value = BigInt(digits);
  // Go stops reading where 64 bits overflow, and so misses a later character that is no digit.
  if (digits !== text && value / 2n ** 64n === 0n) return 0n;
  if (isInt64(value)) return value;
  return value < 0n ? -MAX_INTEGER - 1n : MAX_INTEGER;
}

export function toInteger(value: GoValue): bigint {
  if (typeof value === "bigint") return BigInt.asIntN(64, value);
  if (typeof value === "string") return parseLiteral(value.replace(/^([+-]?\d*)\.\d*$/, "$1"));
  if (typeof value !== "number") return fromOther(value);
  if (value >= -(2 ** 63) && value < 2 ** 63) return BigInt(Math.trunc(value));
  throw unsupported("a float that fits no integer", "Go's result depends on the processor");
}

export function toFloat(value: GoValue): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  if (typeof value !== "string") return Number(fromOther(value));
  if (/^nan$/i.test(value)) return Number.NaN;
  if (/^[+-]?inf(?:inity)?$/i.test(value)) return (value.startsWith("-") ? -1 : 1) / 0;
  if (/^[+-]?0x[\da-f_.]+p[+-]?\d+$/i.test(value)) {
    throw unsupported("hexadecimal floats in strings", "write the number in decimal");
  }
  const text = value.replace(/(?<=\d)_(?=\d)/g, "");
  return FLOAT.test(text) && Number.isFinite(Number(text)) ? Number(text) : 0;
}

/** A month, a weekday and a duration are integers in Go. */
function fromOther(value: GoValue): bigint {
  if (isStruct(value) && typeof value.encoded === "bigint") return value.encoded;
  return value === true ? 1n : 0n;
}

/** Reads an integer as Go source has it, so "010" is 8. */
function parseLiteral(text: string): bigint {
  const digits = text.replace(/^[+-]/, "");
  if (!INTEGER.test(digits)) return 0n;
  const size = BigInt(digits.replaceAll("_", "").replace(/^0(?=\d)/, "0o"));
  const value = text.startsWith("-") ? -size : size;
  return isInt64(value) ? value : 0n;
}
