import { compareStrings } from "../strings.js";
import {
  type CallScope,
  type GoFunctions,
  type GoMap,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { display } from "./printing.js";

export const DICT_FUNCTIONS: GoFunctions = {
  dict: variadic([], "any", (pairs, scope) => {
    const dict: GoMap = new Map();
    for (let at = 0; at < pairs.length; at += 2) {
      dict.set(display(pairs[at], scope), at + 1 < pairs.length ? pairs[at + 1] : "");
    }
    return dict;
  }),
  get: goFunction(["map", "string"], (dict, key) => (dict.has(key) ? dict.get(key) : "")),
  set: goFunction(["map", "string", "any"], (dict, key, value) => dict.set(key, value)),
  unset: goFunction(["map", "string"], (dict, key) => {
    dict.delete(key);
    return dict;
  }),
  hasKey: goFunction(["map", "string"], (dict, key) => dict.has(key)),
  pluck: variadic(["string"], "map", (key, dicts) =>
    dicts.filter((dict) => dict.has(key)).map((dict) => dict.get(key)),
  ),
  keys: variadic([], "map", (dicts, scope) => dicts.flatMap((dict) => sortedKeys(dict, scope))),
  values: goFunction(["map"], (dict, scope) => sortedKeys(dict, scope).map((key) => dict.get(key))),
  pick: variadic(
    ["map"],
    "string",
    (dict, keys) =>
      new Map<string, GoValue>(
        keys.filter((key) => dict.has(key)).map((key) => [key, dict.get(key)]),
      ),
  ),
  omit: variadic(["map"], "string", (dict, keys, scope) => {
    scope.allocate(dict.size);
    return new Map([...dict].filter(([key]) => !keys.includes(key)));
  }),
};

/** Go gives keys in a random order, which would be drift on every run. */
function sortedKeys(dict: GoMap, scope: CallScope): string[] {
  scope.allocate(dict.size);
  return [...dict.keys()].sort(compareStrings);
}
