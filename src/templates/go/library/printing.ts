import { formatFloat, quote, sprint } from "../print.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { deeper, isNil } from "./checks.js";
import { joinText } from "./text.js";

export const PRINTING_FUNCTIONS: GoFunctions = {
  toString: goFunction(["any"], toText),
  toStrings: variadic([], "any", flatStrings),
  quote: spaced((value, scope) => quote(toText(value, scope))),
  squote: spaced((value, scope) => `'${toText(value, scope)}'`),
  quoteList: goFunction(["any"], (value, scope) => flatStrings(value, scope).map(quote)),
  cat: spaced(display),
  join: goFunction(["string", "any"], (separator, value, scope) =>
    joinText(displayItems(Array.isArray(value) ? value : [value], scope), separator, scope),
  ),
};

/** A value as sprig makes text of it. */
export function display(value: GoValue, scope: CallScope): string {
  if (typeof value === "string") return value;
  const text = sprint(value);
  scope.allocate(text.length);
  return text;
}

export function displayItems(items: readonly GoValue[], scope: CallScope): string[] {
  scope.allocate(items.length);
  return items.filter((item) => !isNil(item)).map((item) => display(item, scope));
}

/** The items of a list and of the lists in it, as chezmoi's own functions take them. */
export function flatStrings(value: GoValue, scope: CallScope): string[] {
  const strings: string[] = [];
  function collect(item: GoValue, depth: number): void {
    scope.allocate(1);
    if (!Array.isArray(item)) strings.push(toText(item, scope));
    else for (const inner of item) collect(inner, deeper(depth));
  }
  collect(value, 0);
  return strings;
}

/** A value as chezmoi makes text of it: a float never gets an exponent. */
function toText(value: GoValue, scope: CallScope): string {
  return typeof value === "number" ? formatFloat(value, "f") : display(value, scope);
}

function spaced(print: (value: GoValue, scope: CallScope) => string): GoFunction {
  return variadic([], "any", (values, scope) => {
    const words = values.filter((value) => !isNil(value)).map((value) => print(value, scope));
    return joinText(words, " ", scope);
  });
}
