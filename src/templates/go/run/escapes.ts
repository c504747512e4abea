import { isPrintable } from "../fmt/quote.js";
import { sprintAll } from "../print.js";
import { toBytes } from "../strings.js";
import { type GoFunction, type GoFunctions, variadic } from "../values.js";

export const NO_VALUE = "<no value>";

const ENTITIES: Readonly<Record<string, string>> = {
  "\0": "\ufffd",
  '"': "&#34;",
  "'": "&#39;",
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
};

export const ESCAPES: GoFunctions = {
  html: escaper(/[\0"'&<>]/g, (character) => ENTITIES[character] ?? character),
  js: escaper(/[\\'"<>&=]|[^ -\x7f\p{Cs}]/gu, (character) => {
    if ("\\'\"".includes(character)) return `\\${character}`;
    if (character > "\x7f" && isPrintable(character)) return character;
    return `\\u${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  }),
  urlquery: escaper(/[^\w.~-]/gu, (character) =>
    character === " "
      ? "+"
      : toBytes(character).toString("hex").toUpperCase().replace(/../g, "%$&"),
  ),
};

function escaper(special: RegExp, replace: (character: string) => string): GoFunction {
  return variadic([], "any", (values, scope) => {
    const text = sprintAll(values.map((value) => value ?? NO_VALUE));
    scope.allocate(text.length);
    return text.replace(special, replace);
  });
}
