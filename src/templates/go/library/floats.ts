import {
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { unsupported } from "./checks.js";
import { toFloat } from "./conversions.js";
import { divisor } from "./integers.js";

/** `digits` times ten to the `exponent`. Sprig computes in decimal, so 0.1 + 0.2 is 0.3. */
interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

type Operation = (a: Decimal, b: Decimal) => Decimal;

const QUOTIENT_PLACES = 16;
/** A float holds the powers of ten exactly up to this one. */
const MAX_PLACES = 22;

export const FLOAT_FUNCTIONS: GoFunctions = {
  addf: variadic([], "any", (values) => compute(add, 0, values)),
  add1f: goFunction(["any"], (value) => compute(add, value, [1])),
  subf: ofMany((a, b) => add(a, { ...b, digits: -b.digits })),
  mulf: ofMany((a, b) => ({ digits: a.digits * b.digits, exponent: a.exponent + b.exponent })),
  divf: ofMany(divide),
  maxf: extreme(Math.max, Number.POSITIVE_INFINITY),
  minf: extreme(Math.min, Number.NEGATIVE_INFINITY),
  ceil: goFunction(["any"], (value) => Math.ceil(toFloat(value))),
  floor: goFunction(["any"], (value) => Math.floor(toFloat(value))),
  round: variadic(["any", "int"], "float", (value, places, [threshold = 0.5]) => {
    const size = Math.abs(Number(places));
    if (size > MAX_PLACES) throw unsupported(`rounding to over ${MAX_PLACES} places`, "use fewer");
    const scale = places < 0n ? 1 / Number(`1e${size}`) : Number(`1e${size}`);
    const scaled = toFloat(value) * scale;
    return (scaled % 1 >= threshold ? Math.ceil(scaled) : Math.floor(scaled)) / scale;
  }),
};

/** In Go the `limit` wins even over NaN. */
function extreme(choose: (...values: number[]) => number, limit: number): GoFunction {
  return variadic(["any"], "any", (first, rest) => {
    const values = [first, ...rest].map(toFloat);
    return values.includes(limit) ? limit : choose(...values);
  });
}

function ofMany(operation: Operation): GoFunction {
  return variadic(["any"], "any", (first, rest) => compute(operation, first, rest));
}

function compute(operation: Operation, first: GoValue, rest: GoValue[]): number {
  const { digits, exponent } = rest.map(toDecimal).reduce(operation, toDecimal(first));
  return Number(`${digits}e${exponent}`);
}

function toDecimal(value: GoValue): Decimal {
  const float = toFloat(value);
  if (!Number.isFinite(float)) throw new Error("expected a finite number");
  const [mantissa = "", exponent] = float.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

function digitsAt({ digits, exponent }: Decimal, lowerExponent: number): bigint {
  return digits * 10n ** BigInt(exponent - lowerExponent);
}

function add(a: Decimal, b: Decimal): Decimal {
  const exponent = Math.min(a.exponent, b.exponent);
  return { digits: digitsAt(a, exponent) + digitsAt(b, exponent), exponent };
}

/** Rounds a half away from zero. */
function divide(a: Decimal, b: Decimal): Decimal {
  const exponent = Math.min(a.exponent, b.exponent);
  const halves = (2n * digitsAt(a, exponent - QUOTIENT_PLACES)) / divisor(digitsAt(b, exponent));
  return { digits: halves / 2n + (halves % 2n), exponent: -QUOTIENT_PLACES };
}
