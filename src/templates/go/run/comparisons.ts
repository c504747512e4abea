import { compareStrings } from "../strings.js";
import { typeName, underlying } from "../types.js";
import { type GoFunctions, type GoValue, goFunction, isStruct, variadic } from "../values.js";

export const COMPARISONS: GoFunctions = {
  eq: variadic(["any", "any"], "any", (a, b, others) => [b, ...others].some((it) => equals(a, it))),
  ne: goFunction(["any", "any"], (a, b) => !equals(a, b)),
  lt: goFunction(["any", "any"], (a, b) => isLess(a, b)),
  le: goFunction(["any", "any"], (a, b) => isLess(a, b) || equals(a, b)),
  gt: goFunction(["any", "any"], (a, b) => !isLess(a, b) && !equals(a, b)),
  ge: goFunction(["any", "any"], (a, b) => !isLess(a, b)),
};

function equals(first: GoValue, second: GoValue): boolean {
  const [a, b] = [underlying(first), underlying(second)];
  if (a === null || b === null) return a === b;
  if (typeof a === typeof b && typeof a !== "object") return a === b;
  if (!isStruct(a) || !isStruct(b)) throw incomparable(a, b);
  if (a === b || a.type !== b.type) return a === b;
  // Go compares addresses, even inside a time, and a struct here has none.
  throw incomparable(a, b);
}

function isLess(first: GoValue, second: GoValue): boolean {
  const [a, b] = [underlying(first), underlying(second)];
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b) < 0;
  if (typeof a === "bigint" && typeof b === "bigint") return a < b;
  if (typeof a === "number" && typeof b === "number") return a < b;
  throw incomparable(a, b);
}

function incomparable(a: GoValue, b: GoValue): Error {
  return new Error(`cannot compare ${typeName(a)} with ${typeName(b)}`);
}
