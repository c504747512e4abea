import { sprint } from "../../templates/go/print.js";
import { type GoValue, isStruct } from "../../templates/go/values.js";
import type { Value } from "../../templates/options.js";
import type { Variable } from "../variables.js";
import type { Templates } from "./templates.js";

/** Each key of the templates' data, with the last place that sets a part of it. */
export function listVariables(templates: Templates): Variable[] {
  const layers = templates.layers();
  return [...templates.data()].map(([name, value]) => ({
    name,
    from: layers.findLast(({ data }) => data.has(name))?.from ?? "",
    value: () => toValue(value),
  }));
}

function toValue(value: GoValue): Value {
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(toValue);
  if (value instanceof Map) return new Map([...value].map(([key, it]) => [key, toValue(it)]));
  return isStruct(value) ? sprint(value) : (value ?? null);
}
