export type FloatFormat = "b" | "e" | "f" | "g" | "x";

/** The number 0.`digits` × 10^`point`. The digits end in no zero, so zero has none. */
interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** Go's `strconv.FormatFloat`. A precision of -1 gives the fewest digits that read back the same. */
export function formatFloat(value: number, format: FloatFormat = "g", precision = -1): string {
  if (Number.isNaN(value)) return "NaN";
  if (!Number.isFinite(value)) return value > 0 ? "+Inf" : "-Inf";
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + FORMATS[format](Math.abs(value), precision);
}

const FORMATS: Record<FloatFormat, (value: number, precision: number) => string> = {
  b(value) {
    const { mantissa, exponent } = toBinary(value);
    return `${mantissa}p${signed(exponent, 1)}`;
  },
  e: (value, precision) =>
    scientific(precision < 0 ? shortest(value) : round(exact(value), precision + 1), precision),
  f(value, precision) {
    if (precision < 0) return fixed(shortest(value));
    const decimal = exact(value);
    return fixed(round(decimal, decimal.point + precision), precision);
  },
  g(value, precision) {
    const length = Math.max(precision, 1);
    const decimal = precision < 0 ? shortest(value) : round(exact(value), length);
    const exponent = decimal.point - 1;
    const isPlain = exponent >= -4 && exponent < (precision < 0 ? 6 : length);
    return isPlain ? fixed(decimal) : scientific(decimal);
  },
  x: hexadecimal,
};

function toBinary(value: number): { mantissa: bigint; exponent: number } {
  const [bits = 0n] = new BigUint64Array(Float64Array.of(value).buffer);
  const [biased, fraction] = [Number(bits >> 52n), BigInt.asUintN(52, bits)];
  if (biased === 0) return { mantissa: fraction, exponent: -1074 };
  return { mantissa: fraction | (1n << 52n), exponent: biased - 1075 };
}

function toDecimal(digits: string, point: number): Decimal {
  const trimmed = digits.replace(/0+$/, "");
  return { digits: trimmed, point: trimmed === "" ? 1 : point };
}

function shortest(value: number): Decimal {
  const [digits = "", exponent] = value.toExponential().split("e");
  return toDecimal(digits.replace(".", ""), Number(exponent) + 1);
}

function exact(value: number): Decimal {
  const { mantissa, exponent } = toBinary(value);
  const digits = String(mantissa * (exponent < 0 ? 5n : 2n) ** BigInt(Math.abs(exponent)));
  return toDecimal(digits, digits.length + Math.min(exponent, 0));
}

/** Go rounds a half to even, where JavaScript's `toFixed` rounds it up. */
function round(decimal: Decimal, length: number): Decimal {
  if (length >= decimal.digits.length) return decimal;
  if (length < 0) return toDecimal("", 0);
  const [kept, rest] = [BigInt(decimal.digits.slice(0, length)), decimal.digits.slice(length)];
  const isUp = rest === "5" ? kept % 2n === 1n : rest > "5";
  const digits = String(isUp ? kept + 1n : kept);
  return toDecimal(digits, decimal.point + digits.length - length);
}

function scientific({ digits, point }: Decimal, precision = -1): string {
  return `${withFraction(digits.charAt(0), digits.slice(1), precision)}e${signed(point - 1, 2)}`;
}

function fixed({ digits, point }: Decimal, precision = -1): string {
  if (point <= 0) return withFraction("", "0".repeat(-point) + digits, precision);
  return withFraction(digits.slice(0, point).padEnd(point, "0"), digits.slice(point), precision);
}

function hexadecimal(value: number, precision: number): string {
  if (value === 0) return `0x${withFraction("", "", precision)}p+00`;
  const binary = toBinary(value);
  const shift = 53 - binary.mantissa.toString(2).length;
  let [mantissa, exponent] = [binary.mantissa << BigInt(shift), binary.exponent + 52 - shift];
  if (precision >= 0 && precision < 13) {
    const unit = 16n ** BigInt(13 - precision);
    const [kept, rest] = [mantissa / unit, (mantissa % unit) * 2n];
    mantissa = (rest > unit || (rest === unit && kept % 2n === 1n) ? kept + 1n : kept) * unit;
    if (mantissa >> 53n) exponent++;
  }
  const fraction = mantissa.toString(16).slice(1).replace(/0+$/, "");
  return `0x${withFraction("1", fraction, precision)}p${signed(exponent, 2)}`;
}

function withFraction(whole: string, fraction: string, precision: number): string {
  const padded = fraction.padEnd(precision, "0");
  return `${whole || "0"}${padded && "."}${padded}`;
}

function signed(exponent: number, length: number): string {
  return (exponent < 0 ? "-" : "+") + String(Math.abs(exponent)).padStart(length, "0");
}
