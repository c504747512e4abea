import { toBytes } from "../strings.js";
import { type FloatFormat, formatFloat } from "./float.js";
import { canBackquote, isPrintable, quoteWith } from "./quote.js";

/** One `%…` of a format. */
export interface Spec {
  verb: string;
  width?: number | undefined;
  precision?: number | undefined;
  minus?: boolean;
  plus?: boolean;
  sharp?: boolean;
  space?: boolean;
  zero?: boolean;
  /** `%#v`, in which `#` is not the usual flag. */
  asSource?: boolean;
  /** `%+v`, in which `+` is not the usual flag. */
  withNames?: boolean;
}

export type Scalar = boolean | bigint | number | string;

/** Gives nothing if the verb does not fit the value's type. */
export function formatScalar(value: Scalar, spec: Spec): string | undefined {
  if (typeof value === "string") return formatString(value, spec);
  if (typeof value === "bigint") return formatInteger(value, spec);
  if (typeof value === "number") return formatNumber(value, spec);
  return "tv".includes(spec.verb) ? pad(String(value), spec) : undefined;
}

export function pad(text: string, { width, minus, zero }: Spec): string {
  if (!width || text.length >= width * 2) return text;
  const missing = Math.max(0, width - [...text].length);
  return minus ? text + " ".repeat(missing) : (zero ? "0" : " ").repeat(missing) + text;
}

function padWithSpaces(text: string, spec: Spec): string {
  return pad(text, { ...spec, zero: false });
}

function signOf(isNegative: boolean, { plus, space }: Spec): string {
  return isNegative ? "-" : plus ? "+" : space ? " " : "";
}

function formatString(value: string, spec: Spec): string | undefined {
  const { verb, precision } = spec;
  if (verb === "x" || verb === "X") return pad(formatBytes(value, spec), spec);
  const text =
    precision === undefined
      ? value
      : [...value.slice(0, precision * 2)].slice(0, precision).join("");
  if (verb === "q" && spec.sharp && canBackquote(text)) return pad(`\`${text}\``, spec);
  if (verb === "q" || (verb === "v" && spec.asSource))
    return pad(quoteWith('"', text, spec.plus === true), spec);
  return verb === "s" || verb === "v" ? pad(text, spec) : undefined;
}

function formatBytes(value: string, { verb, precision, sharp, space }: Spec): string {
  const prefix = sharp ? "0x" : "";
  const digits = toBytes(value).subarray(0, precision).toString("hex");
  const text = digits && prefix + (space ? digits.replace(/..\B/g, `$& ${prefix}`) : digits);
  return verb === "X" ? text.toUpperCase() : text;
}

const BASES: Readonly<Record<string, number>> = { v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 };
const PREFIXES: Readonly<Record<number, string>> = { 2: "0b", 8: "0", 16: "0x" };

function formatInteger(value: bigint, spec: Spec): string | undefined {
  const { verb, precision } = spec;
  if (verb === "c") return pad(toCharacter(value), spec);
  if (verb === "q") return pad(quoteWith("'", toCharacter(value), spec.plus === true), spec);
  if (verb === "U") return padWithSpaces(formatCodePoint(value, spec), spec);
  const base = BASES[verb];
  if (base === undefined) return undefined;
  if (precision === 0 && value === 0n) return padWithSpaces("", spec);
  const sign = signOf(value < 0n, spec);
  const length = precision ?? (spec.zero && !spec.minus ? (spec.width ?? 0) - sign.length : 0);
  const digits = (value < 0n ? -value : value).toString(base).padStart(length, "0");
  const prefix = spec.sharp && !(base === 8 && digits.startsWith("0")) ? PREFIXES[base] : "";
  const text = `${sign}${verb === "O" ? "0o" : ""}${prefix ?? ""}${digits}`;
  return padWithSpaces(verb === "X" ? text.toUpperCase() : text, spec);
}

function toCharacter(code: bigint): string {
  const isValid = code >= 0n && code <= 0x10ffffn && (code < 0xd800n || code > 0xdfffn);
  return isValid ? String.fromCodePoint(Number(code)) : "\ufffd";
}

function formatCodePoint(code: bigint, { precision = 0, sharp }: Spec): string {
  const digits = BigInt.asUintN(64, code).toString(16).toUpperCase();
  const character = toCharacter(code);
  const isShown = sharp && character.codePointAt(0) === Number(code) && isPrintable(character);
  return `U+${digits.padStart(Math.max(4, precision), "0")}${isShown ? ` '${character}'` : ""}`;
}

function formatNumber(value: number, spec: Spec): string | undefined {
  const { verb } = spec;
  if (!"vbeEfFgGxX".includes(verb)) return undefined;
  const sign = signOf(value < 0 || Object.is(value, -0), spec);
  if (Number.isNaN(value)) return padWithSpaces(`${sign}NaN`, spec);
  if (!Number.isFinite(value)) return padWithSpaces(`${sign || "+"}Inf`, spec);
  const format = (verb === "v" ? "g" : verb.toLowerCase()) as FloatFormat;
  const precision = spec.precision ?? (format === "e" || format === "f" ? 6 : -1);
  let text = formatFloat(Math.abs(value), format, precision);
  if (spec.sharp && format !== "b") {
    const length = format === "g" || verb === "x" ? (precision < 0 ? 6 : precision) : 0;
    text = withPoint(text, format === "x" ? "p" : "e", length);
  }
  if ("EGX".includes(verb)) text = text.toUpperCase();
  if (spec.zero && !spec.minus) text = text.padStart((spec.width ?? 0) - sign.length, "0");
  return pad(sign + text, spec);
}

/** The `#` flag keeps the decimal point, and adds zeros up to `length` significant digits. */
function withPoint(text: string, exponentMark: string, length: number): string {
  const [number = "", exponent] = text.split(exponentMark);
  const significant = number === "0" ? 1 : number.replace(".", "").replace(/^0+/, "").length;
  const zeros = "0".repeat(Math.max(0, length - significant));
  return `${number}${number.includes(".") ? "" : "."}${zeros}${exponent ? exponentMark + exponent : ""}`;
}
