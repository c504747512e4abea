import { sprint, sprintAll, sprintf } from "../print.js";
import { toBytes } from "../strings.js";
import { StringMap } from "../typed-values.js";
import { isTrue, typeName, underlying } from "../types.js";
import {
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { COMPARISONS } from "./comparisons.js";
import { ESCAPES } from "./escapes.js";

const last = (): GoFunction => ({ parameters: ["any"], rest: "any", call: (args) => args.at(-1) });
const [and, or] = [last(), last()];

/** These give their last argument, and none is evaluated after one that has this truth. */
export const STOPS_AT: ReadonlyMap<GoFunction, boolean> = new Map([
  [and, false],
  [or, true],
]);

/** Go's own functions, without `slice`, which the library always replaces. */
export const BUILTINS: GoFunctions = {
  ...COMPARISONS,
  ...ESCAPES,
  and,
  or,
  not: goFunction(["any"], (value) => !isTrue(value)),
  len: goFunction(["any"], (value) => BigInt(lengthOf(value))),
  index: variadic(["any"], "any", (value, keys) => {
    if (value === null) throw new Error("cannot index nil");
    return keys.reduce(itemAt, value);
  }),
  print: variadic([], "any", sprintAll),
  printf: variadic(["string"], "any", sprintf),
  println: variadic([], "any", (values, scope) => {
    const texts = values.map((value) => {
      const text = sprint(value);
      scope.allocate(text.length);
      return text;
    });
    return `${texts.join(" ")}\n`;
  }),
  // No data and no function gives a function as a value.
  call: variadic(["any"], "any", (value) => {
    throw new Error(`${typeName(value)} is not a function`);
  }),
};

function lengthOf(value: GoValue): number {
  if (typeof value === "string") return toBytes(value).length;
  if (Array.isArray(value)) return value.length;
  if (value instanceof Map) return value.size;
  throw new Error(`${typeName(value)} has no length`);
}

function itemAt(value: GoValue, key: GoValue): GoValue {
  if (value instanceof Map && typeof key === "string")
    return value.get(key) ?? (value instanceof StringMap ? "" : null);
  const [items, index] = [typeof value === "string" ? toBytes(value) : value, underlying(key)];
  if (!(Array.isArray(items) || Buffer.isBuffer(items)) || typeof index !== "bigint")
    throw new Error(`cannot index ${typeName(value)} with ${typeName(key)}`);
  if (index < 0 || index >= items.length) throw new Error("the index is out of range");
  return Array.isArray(items) ? items[Number(index)] : BigInt(items.readUInt8(Number(index)));
}
