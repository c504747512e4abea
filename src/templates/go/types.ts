import { type GoValue, isStruct } from "./values.js";

/** Whether `if` takes a value as true. */
export function isTrue(value: GoValue): boolean {
  if (Array.isArray(value)) return value.length > 0;
  if (value instanceof Map) return value.size > 0;
  return typeof value === "number" ? value !== 0 : Boolean(underlying(value));
}

/** The integer behind a named one, such as a month or a duration. Any other value stays as it is. */
export function underlying(value: GoValue): GoValue {
  return isStruct(value) && typeof value.encoded === "bigint" ? value.encoded : value;
}

/** Go's `%T`. Values do not record an integer's size, nor the type of a list's or a map's items. */
export function typeName(value: GoValue): string {
  if (value === null || value === undefined) return "<nil>";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int";
  if (typeof value === "number") return "float64";
  if (Array.isArray(value)) return "[]interface {}";
  return value instanceof Map ? "map[string]interface {}" : value.type;
}
