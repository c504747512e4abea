import { Float } from "../../options.js";
import { TemplateError } from "../errors.js";
import { type Builtin, type Builtins, takes } from "./builtin.js";
import { percentFormat } from "./format.js";
import { str } from "./print.js";
import {
  compareValues,
  equals,
  exact,
  integer,
  isList,
  isNumber,
  isTrue,
  isTuple,
  itemOf,
  items,
  kindOf,
  number,
  type Py,
  text,
  tuple,
} from "./values.js";

/** The most items that `range` or `*` may make. */
export const MAX_ITEMS = 100_000;

const binary = (run: (a: Py, b: Py) => Py | undefined): Builtin => takes("value other", run);

export const COMPARISONS = {
  "==": binary(equals),
  "!=": binary((a, b) => !equals(a, b)),
  "<": binary((a, b) => compareValues(a, b) < 0),
  "<=": binary((a, b) => compareValues(a, b) <= 0),
  ">": binary((a, b) => compareValues(a, b) > 0),
  ">=": binary((a, b) => compareValues(a, b) >= 0),
  in: binary((a, b) =>
    typeof b === "string" ? b.includes(text(a)) : items(b).some((item) => equals(item, a)),
  ),
} satisfies Builtins;

/** What the translation of an expression calls for Jinja's operators and literals. */
export const OPERATORS: Builtins = {
  ...COMPARISONS,
  "+": binary(add),
  "-": binary((a, b) => calculate(a, b, (x, y) => x - y)),
  "*": binary((a, b) => (isNumber(a) ? multiply(b, a) : multiply(a, b))),
  "/": binary((a, b) => new Float(number(a) / divisor(b))),
  "//": binary((a, b) => calculate(a, b, (x, y) => Math.round((x - modulo(x, y)) / y))),
  "%": binary((a, b) => (typeof a === "string" ? percentFormat(a, b) : calculate(a, b, modulo))),
  "**": binary((a, b) => calculate(number(b) < 0 ? new Float(divisor(a)) : a, b, Math.pow)),
  "~": binary((a, b) => str(a) + str(b)),
  "unary -": takes("value", (value) => calculate(value, -1, (x, y) => x * y)),
  "unary +": takes("value", (value) => calculate(value, 1, (x, y) => x * y)),
  item: binary(itemOf),
  slice: takes("value start stop step", slice),
  truth: takes("value", isTrue),
  print: takes("value", str),
  float: takes("digits", (digits) => new Float(Number(digits))),
  list: (args) => args,
  copy: takes("value", (value) => value),
  tuple: (args) => tuple(...args),
  dict: (args) => toDict(args),
  iterate: takes("value", items),
  unpack: takes("value", unpack),
};

export function add(a: Py, b: Py): Py {
  if (isNumber(a) && isNumber(b)) return calculate(a, b, (x, y) => x + y);
  if (typeof a === "string" && typeof b === "string") return a + b;
  if (isList(a) && isList(b) && isTuple(a) === isTuple(b)) return like(a, [...a, ...b]);
  throw new TemplateError(
    `cannot add ${kindOf(b)} to ${kindOf(a)}`,
    "join texts with `~`, or convert with `|int`",
  );
}

export function toDict(entries: readonly Py[]): Py {
  return new Map(
    entries.map((entry) => {
      const [key = null, value = null] = items(entry);
      if (typeof key !== "object" || key === null) return [key, value];
      throw new TemplateError("a key must be a string or a whole number");
    }),
  );
}

function calculate(a: Py, b: Py, run: (x: number, y: number) => number): Py {
  const result = run(number(a), number(b));
  if (Number.isNaN(result)) throw new TemplateError("the result is not a number");
  return a instanceof Float || b instanceof Float ? new Float(result) : exact(result);
}

function multiply(a: Py, b: Py): Py {
  if (isNumber(a)) return calculate(a, b, (x, y) => x * y);
  const [unit, times] = [items(a), Math.max(0, integer(b))];
  if (Math.max(1, unit.length) * times > MAX_ITEMS)
    throw new TemplateError("the result is too long");
  return like(a, Array.from({ length: times }, () => unit).flat());
}

function divisor(value: Py): number {
  if (number(value) === 0) throw new TemplateError("division by zero");
  return number(value);
}

/** The result has the sign of the divisor. */
function modulo(x: number, y: number): number {
  const rest = x % divisor(y);
  return rest !== 0 && rest < 0 !== y < 0 ? rest + y : rest;
}

function slice(value: Py, start: Py, stop: Py, stride: Py): Py {
  const step = divisor(integer(stride ?? 1));
  const all = step > 0 ? items(value) : items(value).reverse();
  // Walking backwards is walking forwards through the reversed items.
  const bound = (index: Py): number | undefined =>
    index === null ? undefined : step > 0 ? integer(index) : ~integer(index);
  const run = all.slice(bound(start), bound(stop));
  return like(
    value,
    run.filter((_, index) => index % step === 0),
  );
}

/** Tuples as lists at every depth, which is all that minijinja can take apart. */
function unpack(value: Py): Py {
  return isList(value) ? value.map(unpack) : value;
}

/** The items as the same kind of sequence as `model`. */
function like(model: Py, result: Py[]): Py {
  if (typeof model === "string") return result.join("");
  return isTuple(model) ? Object.freeze(result) : result;
}
