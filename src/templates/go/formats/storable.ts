import { type GoValue, isStruct } from "../values.js";
import { isTomlTime, tomlTime } from "./toml-time.js";

/** A whole JSON number is an integer. An object has one key, which names its kind. */
type Storable =
  | null
  | boolean
  | number
  | string
  | Storable[]
  | { readonly map: [string, Storable][] }
  | { readonly integer: string }
  | { readonly float: string }
  | { readonly time: string };

/** Parsed data in a form that passes through `JSON.stringify` and `JSON.parse` unchanged. */
export function toStorable(value: GoValue): unknown {
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : { integer: String(value) };
  }
  if (typeof value === "number") return { float: Object.is(value, -0) ? "-0" : String(value) };
  if (Array.isArray(value)) return value.map(toStorable);
  if (value instanceof Map) return { map: [...value].map(([key, it]) => [key, toStorable(it)]) };
  if (!isStruct(value)) return value ?? null;
  if (isTomlTime(value)) return { time: value.literal };
  throw new TypeError(`a ${value.type} cannot be stored`);
}

export function fromStorable(json: unknown): GoValue {
  const stored = json as Storable;
  if (typeof stored === "number") return BigInt(stored);
  if (typeof stored !== "object" || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(fromStorable);
  if ("map" in stored) return new Map(stored.map.map(([key, it]) => [key, fromStorable(it)]));
  if ("integer" in stored) return BigInt(stored.integer);
  return "float" in stored ? Number(stored.float) : tomlTime(stored.time);
}
