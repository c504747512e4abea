import { GoTemplateError } from "../errors.js";
import type { Constant } from "../syntax/tree.js";
import { typeName } from "../types.js";
import type { GoFunction, GoValue, ParameterType } from "../values.js";

interface Parameter {
  readonly description: string;
  accepts(value: GoValue): boolean;
  /** What the function gets for `nil` or for no value, if it takes those. */
  readonly empty?: () => GoValue;
}

const PARAMETERS: Readonly<Record<ParameterType, Parameter>> = {
  any: { description: "any value", accepts: () => true, empty: () => null },
  bool: { description: "a bool", accepts: (value) => typeof value === "boolean" },
  int: { description: "an integer", accepts: (value) => typeof value === "bigint" },
  float: { description: "a float", accepts: (value) => typeof value === "number" },
  string: { description: "a string", accepts: (value) => typeof value === "string" },
  list: { description: "a list", accepts: Array.isArray, empty: () => [] },
  map: { description: "a map", accepts: (value) => value instanceof Map, empty: () => new Map() },
};

export function checkCount(name: string, { parameters, rest }: GoFunction, count: number): void {
  if (rest ? count >= parameters.length : count === parameters.length) return;
  const wanted = `${rest ? "at least " : ""}${parameters.length}`;
  throw new GoTemplateError(
    `${name} takes ${wanted} argument${parameters.length === 1 ? "" : "s"}, but got ${count}`,
    "correct the call; a value from a | counts as the last argument",
  );
}

export function toArgument(
  value: GoValue,
  type: ParameterType,
  name: string,
  index: number,
): GoValue {
  const { description, accepts, empty } = PARAMETERS[type];
  if (value === undefined && empty) return empty();
  if (accepts(value)) return value;
  throw new GoTemplateError(
    `argument ${index + 1} of ${name} must be ${description}, but is ${typeName(value)}`,
    "check the order of the arguments, or convert the value, as with `toString` or `int`",
  );
}

/** A number in the template's text takes the type that is asked for, if it loses nothing by that. */
export function constantAs({ value }: Constant, type: ParameterType): GoValue {
  if (type === "float" && typeof value === "bigint") return Number(value);
  const converted = type === "int" && Number.isInteger(value) ? BigInt(Number(value)) : value;
  if (typeof converted === "bigint" && BigInt.asIntN(64, converted) !== converted)
    throw new GoTemplateError("a number is too large for an integer");
  return converted ?? undefined;
}
