import { Float } from "../../options.js";
import { type Builtin, type Builtins, takes } from "./builtin.js";
import { METHODS } from "./methods.js";
import { COMPARISONS } from "./operators.js";
import { str } from "./print.js";
import { isNumber, number, type Py } from "./values.js";

const test = (holds: (value: Py) => boolean): Builtin => takes("value", holds);
const isCollection = test((value) => value !== null && !isNumber(value));

/** What may follow `is`, apart from `defined` and `undefined`, which see no value. */
export const TESTS: Builtins = {
  ...COMPARISONS,
  eq: COMPARISONS["=="],
  equalto: COMPARISONS["=="],
  ne: COMPARISONS["!="],
  lt: COMPARISONS["<"],
  lessthan: COMPARISONS["<"],
  le: COMPARISONS["<="],
  gt: COMPARISONS[">"],
  greaterthan: COMPARISONS[">"],
  ge: COMPARISONS[">="],
  sameas: takes("value other", (value, other) => value === other),
  none: test((value) => value === null),
  true: test((value) => value === true),
  false: test((value) => value === false),
  boolean: test((value) => typeof value === "boolean"),
  integer: test((value) => typeof value === "number"),
  float: test((value) => value instanceof Float),
  number: test(isNumber),
  string: test((value) => typeof value === "string"),
  mapping: test((value) => value instanceof Map),
  iterable: isCollection,
  sequence: isCollection,
  odd: test((value) => Math.abs(number(value) % 2) === 1),
  even: test((value) => number(value) % 2 === 0),
  divisibleby: takes("value num", (value, by) => number(value) % number(by) === 0),
  lower: (args, keywords) => METHODS.islower(args.map(str), keywords),
  upper: (args, keywords) => METHODS.isupper(args.map(str), keywords),
};
