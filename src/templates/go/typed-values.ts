import type { GoValue } from "./values.js";

// Two results of functions whose exact type in Go shows in the output.

/** Go's nil slice. It is an empty list, but JSON writes it as `null`. */
export const NIL_LIST: GoValue[] = [];

export function orNilList(items: GoValue[]): GoValue[] {
  return items.length === 0 ? NIL_LIST : items;
}

/** Go's `map[string]string`. `index` gives "" for a key that it lacks. */
export class StringMap extends Map<string, GoValue> {
  override get(key: string): GoValue {
    return super.get(key) ?? "";
  }
}
