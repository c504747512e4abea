import { isTrue } from "../types.js";
import { type GoFunctions, type GoValue, goFunction, variadic } from "../values.js";

export const FLOW_FUNCTIONS: GoFunctions = {
  default: variadic(["any"], "any", (fallback, [given]) => (isEmpty(given) ? fallback : given)),
  empty: goFunction(["any"], isEmpty),
  coalesce: variadic([], "any", (values) => values.find((value) => !isEmpty(value)) ?? null),
  all: variadic([], "any", (values) => !values.some(isEmpty)),
  any: variadic([], "any", (values) => !values.every(isEmpty)),
  ternary: goFunction(["any", "any", "bool"], (yes, no, condition) => (condition ? yes : no)),
  fail: goFunction(["string"], (message) => {
    throw new Error(message);
  }),
};

export function isEmpty(value: GoValue): boolean {
  return !isTrue(value);
}
