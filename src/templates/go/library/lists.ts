import { compareStrings } from "../strings.js";
import { NIL_LIST, orNilList } from "../typed-values.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { asList, isNil, withMustForms } from "./checks.js";
import { toInteger } from "./conversions.js";
import { deepEqual, distinct } from "./equality.js";
import { isEmpty } from "./flow.js";
import { display, displayItems } from "./printing.js";

const list = variadic([], "any", (items) => items);
const append = goFunction(["any", "any"], (items, item, scope) => concat([items, [item]], scope));

export const LIST_FUNCTIONS: GoFunctions = {
  list,
  tuple: list,
  concat: variadic([], "any", concat),
  sortAlpha: goFunction(["any"], (items, scope) =>
    Array.isArray(items)
      ? displayItems(items, scope).sort(compareStrings)
      : [display(items, scope)],
  ),
  ...withMustForms({
    append,
    push: append,
    prepend: goFunction(["any", "any"], (items, item, scope) => concat([[item], items], scope)),
    first: goFunction(["any"], (items) => asList(items)[0] ?? null),
    last: goFunction(["any"], (items) => asList(items).at(-1) ?? null),
    rest: copying((items) => (items.length === 0 ? NIL_LIST : items.slice(1))),
    initial: copying((items) => (items.length === 0 ? NIL_LIST : items.slice(0, -1))),
    reverse: copying((items) => items.toReversed()),
    compact: copying((items) => items.filter((item) => !isEmpty(item))),
    uniq: copying(distinct),
    without: variadic(["any"], "any", (items, unwanted, scope) =>
      counted(items, scope).filter((item) => !has(item, unwanted, scope)),
    ),
    has: goFunction(
      ["any", "any"],
      (item, items, scope) => !isNil(items) && has(item, asList(items), scope),
    ),
    slice: variadic(["any"], "any", slice),
    chunk: goFunction(["int", "any"], chunk),
  }),
};

/** The value as a list that is about to be copied. */
function counted(value: GoValue, scope: CallScope): GoValue[] {
  const items = asList(value);
  scope.allocate(items.length);
  return items;
}

function copying(copy: (items: GoValue[], scope: CallScope) => GoValue[]): GoFunction {
  return goFunction(["any"], (items, scope) => copy(counted(items, scope), scope));
}

function concat(lists: GoValue[], scope: CallScope): GoValue[] {
  return orNilList(lists.flatMap((items) => counted(items, scope)));
}

function has(item: GoValue, items: GoValue[], scope: CallScope): boolean {
  return items.some((other) => deepEqual(item, other, scope));
}

/** Sprig's `slice` takes the place of Go's own, so it cuts no strings. */
function slice(value: GoValue, bounds: GoValue[], scope: CallScope): GoValue {
  const items = counted(value, scope);
  if (items.length === 0) return null;
  const [start = 0, end = items.length] = bounds.slice(0, 2).map(toInteger).map(Number);
  if (start < 0 || start > end || end > items.length)
    throw new Error("the bounds are out of range");
  return items.slice(start, end);
}

function chunk(size: bigint, value: GoValue, scope: CallScope): GoValue[] {
  const items = counted(value, scope);
  if (size < 1n) throw new Error("the size must be at least 1");
  const step = Number(size);
  return Array.from({ length: Math.ceil(items.length / step) }, (_, index) =>
    items.slice(index * step, (index + 1) * step),
  );
}
