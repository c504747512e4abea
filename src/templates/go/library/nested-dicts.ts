import { NIL_LIST, StringMap } from "../typed-values.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoMap,
  type GoValue,
  goFunction,
  isStruct,
  variadic,
} from "../values.js";
import { asList, asMap, asString, deeper, isNil, unsupported, withMustForms } from "./checks.js";
import { isEmpty } from "./flow.js";

export const NESTED_DICT_FUNCTIONS: GoFunctions = {
  dig: variadic([], "any", dig),
  setValueAtPath: goFunction(["any", "any", "any"], setValueAtPath),
  deleteValueAtPath: goFunction(["string", "map"], (path, dict) => {
    const { parents, last } = parsePath(path);
    let parent: GoValue = dict;
    for (const key of parents) parent = parent instanceof Map ? parent.get(key) : null;
    if (parent instanceof Map) parent.delete(last);
    return dict;
  }),
  pruneEmptyDicts: goFunction(["map"], (dict, scope) => prune(dict, scope, 0)),
  ...withMustForms({
    merge: merging({ overwrite: false }),
    mergeOverwrite: merging({ overwrite: true }),
    deepCopy: goFunction(["any"], (value, scope) => {
      if (isNil(value)) throw new Error("nil cannot be copied");
      return copy(value, scope, 0);
    }),
  }),
};

function dig(args: GoValue[]): GoValue {
  if (args.length < 3) throw new Error("expected keys, a default and a dict");
  let value = args.at(-1);
  for (const key of args.slice(0, -2).map(asString)) {
    const dict = asMap(value);
    if (!dict.has(key)) return args.at(-2);
    value = dict.get(key);
  }
  return value;
}

function parsePath(path: GoValue): { parents: string[]; last: string } {
  const parents = typeof path === "string" ? path.split(".") : asList(path).map(asString);
  const last = parents.pop();
  if (!last || parents.includes("")) throw new Error("the path or one of its keys is empty");
  return { parents, last };
}

function setValueAtPath(path: GoValue, value: GoValue, dict: GoValue, scope: CallScope): GoMap {
  const { parents, last } = parsePath(path);
  scope.allocate(parents.length);
  const root = mapOrNew(dict);
  let parent = root;
  for (const key of parents) {
    const child = mapOrNew(parent.get(key));
    parent.set(key, child);
    parent = child;
  }
  parent.set(last, value);
  return root;
}

function mapOrNew(value: GoValue): GoMap {
  return value instanceof Map && !(value instanceof StringMap) ? value : new Map();
}

function prune(dict: GoMap, scope: CallScope, depth: number): GoMap {
  scope.allocate(dict.size);
  for (const [key, value] of dict) {
    if (value instanceof Map && prune(value, scope, deeper(depth)).size === 0) dict.delete(key);
  }
  return dict;
}

/** Merges as mergo does: an empty value counts as missing, and nothing is copied. */
function merging({ overwrite }: { overwrite: boolean }): GoFunction {
  function merge(target: GoMap, source: GoMap, scope: CallScope, depth: number): GoMap {
    scope.allocate(source.size);
    for (const [key, value] of source) {
      const old = target.get(key);
      if (old instanceof Map && value instanceof Map) {
        if (merge(old, value, scope, deeper(depth)).size > 0) continue;
      }
      if (overwrite || (isEmpty(old) && !isNil(value))) target.set(key, value);
    }
    return target;
  }
  return variadic(["map"], "map", (target, sources, scope) =>
    sources.reduce((merged, source) => merge(merged, source, scope, 0), target),
  );
}

function copy(value: GoValue, scope: CallScope, depth: number): GoValue {
  scope.allocate(1);
  if (value === NIL_LIST) return value;
  if (isStruct(value) && value.type.endsWith("semver.Version")) {
    throw unsupported("copying a version, which sprig makes 0.0.0", "keep it as a string");
  }
  if (Array.isArray(value)) return value.map((item) => copy(item, scope, deeper(depth)));
  if (!(value instanceof Map)) return value;
  if (value instanceof StringMap) return new StringMap(value);
  return new Map([...value].map(([key, item]) => [key, copy(item, scope, deeper(depth))]));
}
