import type { GoFunctions, GoMap, GoValue } from "../values.js";

// No message of the library holds an argument's value, because any argument may be a secret.

const MAX_DEPTH = 1000;

/** The error for a call that chezmoi answers, where dot could only guess the answer. */
export function unsupported(what: string, nextStep: string): Error {
  return new Error(`dot does not support ${what}: ${nextStep}`);
}

export function isNil(value: GoValue): value is null | undefined {
  return value === null || value === undefined;
}

export function asList(value: GoValue): GoValue[] {
  if (Array.isArray(value)) return value;
  throw new Error("expected a list");
}

export function asMap(value: GoValue): GoMap {
  if (value instanceof Map) return value;
  throw new Error("expected a dict");
}

export function asString(value: GoValue): string {
  if (typeof value === "string") return value;
  throw new Error("expected a string");
}

/** The depth of a value's items. Every walk uses it, since `set` can put a dict inside itself. */
export function deeper(depth: number): number {
  if (depth < MAX_DEPTH) return depth + 1;
  throw new Error(`a value contains itself, or is more than ${MAX_DEPTH} levels deep`);
}

/** Adds `mustFirst` for `first`, and so on. Both forms of these functions fail alike. */
export function withMustForms(functions: GoFunctions): GoFunctions {
  const all = { ...functions };
  for (const [name, definition] of Object.entries(functions)) {
    all[`must${name.charAt(0).toUpperCase()}${name.slice(1)}`] = definition;
  }
  return all;
}
