import type { Builtin, Builtins } from "./builtin.js";
import type { Py } from "./values.js";

/**
 * The operators and tests that ask whether a value is true, and those that may compare it with
 * `true` or `false`.
 */
const ASKING = new Set(["truth", "true", "false"]);
const COMPARING = new Set(["==", "!=", "eq", "ne", "equalto", "sameas"]);

/** Operators or tests for which these words, such as `no` and `on`, are false or true. */
export function withSwitches(builtins: Builtins, words: readonly string[]): Builtins {
  const meaning = (value: Py): Py =>
    typeof value === "string" && words.includes(value) ? /^(?:yes|on)$/i.test(value) : value;
  const adapted = Object.entries(builtins).map(([name, builtin]): [string, Builtin] => [
    name,
    (args, keywords) => {
      const isAsked =
        ASKING.has(name) || (COMPARING.has(name) && args.some((it) => typeof it === "boolean"));
      return builtin(isAsked ? args.map(meaning) : args, keywords);
    },
  ]);
  return Object.fromEntries(adapted);
}
