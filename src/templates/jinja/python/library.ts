import { suggest } from "../../../model/suggest.js";
import { type Callable, Float, type TemplateOptions, type Value } from "../../options.js";
import { TemplateError } from "../errors.js";
import { type Builtin, type Builtins, lookUp, takes } from "./builtin.js";
import { listFilters, range } from "./list-filters.js";
import { METHODS } from "./methods.js";
import { OPERATORS, toDict } from "./operators.js";
import { str } from "./print.js";
import { withSwitches } from "./switches.js";
import { TESTS } from "./tests.js";
import { TEXT_FILTERS } from "./text-filters.js";
import { isList, items, type Py, pairs } from "./values.js";

export type Kind = "operator" | "method" | "filter" | "test" | "function";
export type Library = Readonly<Record<Kind, Builtins>>;

const FUNCTIONS: Builtins = {
  range: takes("start stop step", range),
  dict: ([from = []], keywords) =>
    toDict([...(from instanceof Map ? pairs(from) : items(from)), ...keywords]),
};

/** All that a template can call: Jinja2's own, and what its layout adds. */
export function libraryFor({ functions, filters, switches = [] }: TemplateOptions): Library {
  const library: Library = {
    operator: switches.length > 0 ? withSwitches(OPERATORS, switches) : OPERATORS,
    method: METHODS,
    test: switches.length > 0 ? withSwitches(TESTS, switches) : TESTS,
    function: { ...FUNCTIONS, ...adopt(functions) },
    filter: {
      ...TEXT_FILTERS,
      ...listFilters((kind, name) => find(library, kind, name)),
      ...adopt(filters),
    },
  };
  return library;
}

export function find(library: Library, kind: Kind, name: string): Builtin {
  const found = lookUp(library[kind], name);
  if (found) return found;
  const meant = suggest(name, Object.keys(library[kind]));
  throw new TemplateError(
    `there is no ${kind} "${name}"`,
    meant
      ? `did you mean "${meant}"?`
      : `use one of: ${Object.keys(library[kind]).sort().join(", ")}`,
  );
}

export function toPython(value: Value | undefined): Py {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value : new Float(value);
  if (typeof value !== "object" || value === null || value instanceof Float) return value ?? null;
  if (Array.isArray(value)) {
    const list = value.map(toPython);
    return Object.isFrozen(value) ? Object.freeze(list) : list;
  }
  const entries: [Value, Value][] = value instanceof Map ? [...value] : Object.entries(value);
  return toDict(entries.map((entry) => entry.map(toPython)));
}

/** As plain data, such as JSON has. */
export function fromPython(value: Py): Value {
  if (value instanceof Float) return value.value;
  if (isList(value)) return value.map(fromPython);
  return value instanceof Map ? plainObject(value) : value;
}

function plainObject(entries: ReadonlyMap<Py, Py>): Record<string, Value> {
  return Object.fromEntries([...entries].map(([key, item]) => [str(key), fromPython(item)]));
}

function adopt(callables: Readonly<Record<string, Callable>> = {}): Builtins {
  const adopted = Object.entries(callables).map(([name, call]): [string, Builtin] => [
    name,
    (args, keywords) => toPython(call(args.map(fromPython), plainObject(keywords))),
  ]);
  return Object.fromEntries(adopted);
}
