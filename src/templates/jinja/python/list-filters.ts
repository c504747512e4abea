import { groupBy } from "../../../model/group-by.js";
import { TemplateError } from "../errors.js";
import { type Builtin, type Builtins, type Keywords, takes } from "./builtin.js";
import { add, MAX_ITEMS } from "./operators.js";
import { repr, str } from "./print.js";
import {
  compareValues,
  integer,
  isNumber,
  isTrue,
  itemOf,
  items,
  number,
  type Py,
  pairs,
  text,
  tuple,
} from "./values.js";

/** Finds the filter or test that `map` or `select` names. */
export type Find = (kind: "filter" | "test", name: string) => Builtin;

const length = takes("value", (value) => items(value).length);

/** Jinja2's filters for lists and dicts. */
export function listFilters(find: Find): Builtins {
  return {
    length,
    count: length,
    list: takes("value", items),
    items: takes("value", pairs),
    first: takes("value", (value) => items(value).at(0)),
    last: takes("value", (value) => items(value).at(-1)),
    reverse: takes("value", (value) =>
      typeof value === "string" ? [...value].reverse().join("") : items(value).reverse(),
    ),
    join: takes("value d attribute", (value, separator = "", path = null) =>
      items(value)
        .map((item) => str(pick(item, path)))
        .join(str(separator)),
    ),
    sum: takes("value attribute start", (value, path = null, start = 0) =>
      items(value).reduce((sum, item) => add(sum, pick(item, path)), start),
    ),
    sort: takes(
      "value reverse case_sensitive attribute",
      (value, reverse = false, exactCase = false, path = null) =>
        sorted(items(value), reverse, exactCase, path),
    ),
    dictsort: takes(
      "value case_sensitive by reverse",
      (value, exactCase = false, by = "key", reverse = false) =>
        sorted(pairs(value), reverse, exactCase, by === "value" ? 1 : 0),
    ),
    min: takes(
      "value case_sensitive attribute",
      (value, exactCase = false, path = null) => sorted(items(value), false, exactCase, path)[0],
    ),
    max: takes(
      "value case_sensitive attribute",
      (value, exactCase = false, path = null) => sorted(items(value), true, exactCase, path)[0],
    ),
    unique: takes("value case_sensitive attribute", (value, exactCase = false, path = null) =>
      grouped(items(value), exactCase, path).map(([first = null]) => first),
    ),
    groupby: takes("value attribute", (value, path) =>
      grouped(sorted(items(value), false, false, path), false, path).map((group) =>
        tuple(pick(group[0] ?? null, path), group),
      ),
    ),
    batch: takes("value linecount fill_with", batch),
    map: ([value = null, ...args], keywords) =>
      items(value).map((item) => mapped(item, args, keywords, find)),
    select: selecting(true, false, find),
    reject: selecting(false, false, find),
    selectattr: selecting(true, true, find),
    rejectattr: selecting(false, true, find),
  };
}

export function range(first: Py, second: Py = null, stride: Py = 1): number[] {
  const [start, stop] = second === null ? [0, integer(first)] : [integer(first), integer(second)];
  const count = Math.ceil((stop - start) / integer(stride));
  if (count > MAX_ITEMS || stride === 0) {
    throw new TemplateError(`a range may have ${MAX_ITEMS} items at most`, "shorten the loop");
  }
  return Array.from({ length: count }, (_, index) => start + index * integer(stride));
}

/** The value at a path such as `user.emails.0`. */
function follow(item: Py, path: Py): Py | undefined {
  const steps = path === null ? [] : str(path).split(".");
  return steps.reduce<Py | undefined>(
    (value, step) => itemOf(value ?? null, /^\d+$/.test(step) ? Number(step) : step),
    item,
  );
}

function pick(item: Py, path: Py): Py {
  return defined(follow(item, path), path);
}

function defined(value: Py | undefined, name: Py): Py {
  if (value === undefined) throw new TemplateError(`an item has no "${str(name)}"`);
  return value;
}

function sortKey(item: Py, exactCase: Py, paths: Py): Py[] {
  return (typeof paths === "string" ? paths.split(",") : [paths])
    .map((path) => pick(item, path))
    .map((key) => (typeof key === "string" && !isTrue(exactCase) ? key.toLowerCase() : key));
}

function sorted(all: readonly Py[], reverse: Py, exactCase: Py, path: Py): Py[] {
  const keyed = all.map((item) => ({ item, key: sortKey(item, exactCase, path) }));
  const direction = isTrue(reverse) ? -1 : 1;
  return keyed.sort((a, b) => direction * compareValues(a.key, b.key)).map(({ item }) => item);
}

function grouped(all: readonly Py[], exactCase: Py, path: Py): Py[][] {
  const groups = groupBy(all, (item) =>
    repr(sortKey(item, exactCase, path).map((part) => (isNumber(part) ? number(part) : part))),
  );
  return [...groups.values()];
}

function batch(value: Py, size: Py, filler: Py = null): Py {
  const all = items(value);
  const slots = range(size);
  return range(0, all.length, size).map((start) =>
    filler === null
      ? all.slice(start, start + slots.length)
      : slots.map((slot) => (start + slot < all.length ? (all[start + slot] ?? null) : filler)),
  );
}

function mapped(item: Py, [name, ...args]: Py[], keywords: Keywords, find: Find): Py {
  if (name !== undefined)
    return defined(find("filter", text(name))([item, ...args], keywords), name);
  const path = keywords.get("attribute") ?? null;
  const value = follow(item, path);
  return defined(value === undefined ? (keywords.get("default") ?? undefined) : value, path);
}

function selecting(wanted: boolean, byAttribute: boolean, find: Find): Builtin {
  return ([value = null, ...rest], keywords) => {
    const [path = null, name, ...args] = byAttribute ? rest : [null, ...rest];
    const holds = (item: Py): boolean => {
      if (name === "defined" || name === "undefined")
        return (follow(item, path) !== undefined) === (name === "defined");
      if (name === undefined) return isTrue(pick(item, path));
      return find("test", text(name))([pick(item, path), ...args], keywords) === true;
    };
    return items(value).filter((item) => holds(item) === wanted);
  };
}
