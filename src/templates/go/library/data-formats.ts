import { FORMAT_FUNCTIONS } from "../formats/index.js";
import { NIL_LIST } from "../typed-values.js";
import type { CallScope, GoFunction, GoFunctions, GoValue } from "../values.js";
import { deeper } from "./checks.js";

/** JSON and TOML take Go's nil slice for nil, where YAML writes an empty list. */
const NIL_WRITERS = /to\w*(?:Json|Toml)$/i;

export const DATA_FORMAT_FUNCTIONS: GoFunctions = Object.fromEntries(
  Object.entries(FORMAT_FUNCTIONS).map(([name, definition]) => [
    name,
    NIL_WRITERS.test(name) ? writingNil(definition) : definition,
  ]),
);

function writingNil(writer: GoFunction): GoFunction {
  return {
    ...writer,
    call: (args, scope) =>
      writer.call(
        args.map((value) => withNil(value, scope, 0)),
        scope,
      ),
  };
}

function withNil(value: GoValue, scope: CallScope, depth: number): GoValue {
  scope.allocate(1);
  if (value === NIL_LIST) return null;
  const change = (item: GoValue): GoValue => withNil(item, scope, deeper(depth));
  if (Array.isArray(value)) return value.map(change);
  return value instanceof Map
    ? new Map([...value].map(([key, item]) => [key, change(item)]))
    : value;
}
