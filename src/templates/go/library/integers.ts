import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  goFunction,
  variadic,
} from "../values.js";
import { toInteger } from "./conversions.js";

type Operation = (a: bigint, b: bigint) => bigint;

const max = ofMany((a, b) => (a - b > 0n ? a : b));

export const INTEGER_FUNCTIONS: GoFunctions = {
  add: variadic([], "any", (values) => wrap(values.map(toInteger).reduce((a, b) => a + b, 0n))),
  add1: goFunction(["any"], (value) => wrap(toInteger(value) + 1n)),
  sub: ofTwo((a, b) => a - b),
  mul: ofMany((a, b) => a * b),
  div: ofTwo((a, b) => a / divisor(b)),
  mod: ofTwo((a, b) => a % divisor(b)),
  max,
  biggest: max,
  min: ofMany((a, b) => (a - b < 0n ? a : b)),
  until: goFunction(["int"], (stop, scope) => range(0n, stop, stop < 0n ? -1n : 1n, scope)),
  untilStep: goFunction(["int", "int", "int"], range),
  seq: variadic([], "int", (bounds, scope) => {
    const end = bounds.at(-1);
    if (end === undefined || bounds.length > 3) return "";
    const [start = 1n, step] = bounds.slice(0, -1);
    const direction = end < start ? -1n : 1n;
    return range(start, wrap(end + direction), step ?? direction, scope).join(" ");
  }),
};

export function divisor(value: bigint): bigint {
  if (value === 0n) throw new Error("division by zero");
  return value;
}

function wrap(value: bigint): bigint {
  return BigInt.asIntN(64, value);
}

function ofTwo(operation: Operation): GoFunction {
  return goFunction(["any", "any"], (a, b) => wrap(operation(toInteger(a), toInteger(b))));
}

function ofMany(operation: Operation): GoFunction {
  return variadic(["any"], "any", (first, rest) =>
    rest.map(toInteger).reduce((a, b) => wrap(operation(a, b)), toInteger(first)),
  );
}

function range(start: bigint, stop: bigint, step: bigint, scope: CallScope): bigint[] {
  if ((stop - start) * step <= 0n) return [];
  const count = (stop - start - (step < 0n ? -1n : 1n)) / step + 1n;
  scope.allocate(count);
  return Array.from({ length: Number(count) }, (_, index) => start + BigInt(index) * step);
}
