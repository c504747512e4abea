import { compareStrings } from "../strings.js";
import { NIL_LIST } from "../typed-values.js";
import { type GoMap, type GoStruct, type GoValue, isStruct } from "../values.js";
import { MAX_DEPTH, TOO_DEEP } from "./format-error.js";

/** A value that the format has no way to write. */
export class UnsupportedValue extends Error {}

export type Entry = readonly [key: string, value: GoValue];

/** A map's entries by key, or a struct's fields in their own order. */
export function entriesOf(value: GoMap | GoStruct): Entry[] {
  if (isStruct(value)) return [...value.fields];
  return [...value].sort(([a], [b]) => compareStrings(a, b));
}

/** What stands for a struct in any format. */
export function encodedForm(value: GoValue): GoValue {
  return isStruct(value) && value.encoded !== undefined ? value.encoded : value;
}

/** JSON and TOML take Go's nil slice for nil, where YAML writes an empty list. */
export function encodesAsNil(value: GoValue): boolean {
  return value === null || value === undefined || value === NIL_LIST;
}

/**
 * Tells `count` about how long the text for each part of a value will be. The writers recurse without
 * any check, so this comes first: a map can hold itself, or hold one large list many times.
 */
export function measure(value: GoValue, indent: number, count: (size: number) => void): void {
  function visit(given: GoValue, depth: number, keys: number): void {
    if (depth > MAX_DEPTH) throw new Error(`the value holds itself, or ${TOO_DEEP}`);
    const part = encodedForm(given);
    const text = typeof part === "string" ? part : "";
    const lines = text.includes("\n") ? text.split("\n").length : 1;
    count(1 + text.length + lines * depth * indent);
    if (typeof part !== "object" || part === null) return;
    // TOML and INI repeat all the keys above a table in its header.
    count(keys);
    if (Array.isArray(part)) {
      for (const item of part) visit(item, depth + 1, keys);
      return;
    }
    for (const [key, item] of isStruct(part) ? part.fields : part) {
      count(key.length);
      visit(item, depth + 1, keys + key.length);
    }
  }
  visit(value, 0, 0);
}
