import { NIL_LIST, StringMap } from "../typed-values.js";
import { type CallScope, type GoValue, isStruct } from "../values.js";
import { deeper, isNil } from "./checks.js";

/** Go's `reflect.DeepEqual`, but with one type of integer. */
export function deepEqual(a: GoValue, b: GoValue, scope: CallScope, depth = 0): boolean {
  if (a === b || (isNil(a) && isNil(b))) return true;
  if (typeof a !== "object" || typeof b !== "object") return false;
  // Values can share parts, so a small one can take very long to compare.
  scope.allocate(1);
  const same = (x: GoValue, y: GoValue): boolean => deepEqual(x, y, scope, deeper(depth));
  if (a === NIL_LIST || b === NIL_LIST || a instanceof StringMap !== b instanceof StringMap)
    return false;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => same(item, b[index]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, item]) => b.has(key) && same(item, b.get(key)));
  }
  if (!isStruct(a) || !isStruct(b) || a.type !== b.type) return false;
  return a.text === b.text && same([...a.fields.values()], [...b.fields.values()]);
}

/** The first of each group of equal values. */
export function distinct(values: readonly GoValue[], scope: CallScope): GoValue[] {
  const scalars = new Set<GoValue>();
  const others: GoValue[] = [];
  return values.filter((value) => {
    if (typeof value === "object" || value === undefined) {
      if (others.some((other) => deepEqual(value, other, scope))) return false;
      others.push(value);
    } else if (scalars.has(value)) return false;
    else if (!Number.isNaN(value)) scalars.add(value);
    return true;
  });
}
