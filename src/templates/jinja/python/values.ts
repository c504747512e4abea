import { Float } from "../../options.js";
import { TemplateError } from "../errors.js";

/** A value as Python has it: a number is an int, and a frozen array is a tuple. */
export type Py = null | boolean | number | Float | string | readonly Py[] | Dict;
export type Dict = Map<Py, Py>;

export const isList = (value: unknown): value is readonly Py[] => Array.isArray(value);
export const isTuple = (value: Py): boolean => isList(value) && Object.isFrozen(value);
export const tuple = (...items: Py[]): readonly Py[] => Object.freeze(items);

export function isNumber(value: Py): value is boolean | number | Float {
  return typeof value === "number" || typeof value === "boolean" || value instanceof Float;
}

export function kindOf(value: Py): string {
  if (value === null) return "none";
  if (isNumber(value)) return "a number";
  if (isList(value)) return isTuple(value) ? "a tuple" : "a list";
  return value instanceof Map ? "a dict" : "a string";
}

function expected(what: string, value: Py): never {
  throw new TemplateError(`expected ${what}, found ${kindOf(value)}`);
}

export function text(value: Py): string {
  return typeof value === "string" ? value : expected("a string", value);
}

export function number(value: Py): number {
  if (!isNumber(value)) return expected("a number", value);
  return value instanceof Float ? value.value : Number(value);
}

export function integer(value: Py): number {
  return value instanceof Float ? expected("a whole number", value) : number(value);
}

/** Python's ints have no limit, so one that a double would round is refused. */
export function exact(result: number): number {
  if (!Number.isSafeInteger(result)) throw new TemplateError("this number is too large");
  return result + 0;
}

export function dict(value: Py): Dict {
  return value instanceof Map ? value : expected("a dict", value);
}

export function pairs(value: Py): (readonly Py[])[] {
  return [...dict(value)].map((pair) => tuple(...pair));
}

/** What a loop over the value yields: items, characters or keys. */
export function items(value: Py): Py[] {
  if (value instanceof Map) return [...value.keys()];
  return isList(value) || typeof value === "string" ? [...value] : expected("a list", value);
}

export function isTrue(value: Py): boolean {
  if (typeof value === "string") return value !== "";
  return value !== null && (isNumber(value) ? number(value) : items(value).length) !== 0;
}

export function equals(a: Py, b: Py): boolean {
  if (isNumber(a) && isNumber(b)) return number(a) === number(b);
  const matches = (value: Py, other: Py | undefined): boolean =>
    other !== undefined && equals(value, other);
  if (isList(a) && isList(b) && isTuple(a) === isTuple(b)) {
    return a.length === b.length && a.every((value, index) => matches(value, b[index]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, value]) => matches(value, b.get(key)));
  }
  return a === b;
}

export function compareValues(a: Py, b: Py): number {
  if (isNumber(a) && isNumber(b)) return number(a) - number(b);
  if (typeof a === "string" && typeof b === "string") {
    return Buffer.compare(Buffer.from(a), Buffer.from(b));
  }
  if (kindOf(a) !== kindOf(b) || !isList(a) || !isList(b)) {
    throw new TemplateError(`cannot compare ${kindOf(a)} with ${kindOf(b)}`);
  }
  const at = a.findIndex((value, index) => index < b.length && !equals(value, b[index] ?? null));
  return at < 0 ? a.length - b.length : compareValues(a[at] ?? null, b[at] ?? null);
}

/** `container[key]`, or undefined where it has no such item. */
export function itemOf(container: Py, key: Py): Py | undefined {
  if (container instanceof Map) return container.get(key);
  const isSequence = isList(container) || typeof container === "string";
  return isSequence && typeof key === "number" ? items(container).at(key) : undefined;
}
