import { trimSpace } from "../../../text/blank.js";
import { StringMap } from "../typed-values.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoMap,
  goFunction,
} from "../values.js";
import { fromBinary, splitText, toBinary, toValidText } from "./bytes.js";

const trimAll = goFunction(["string", "string"], (cutset, text) => {
  const unwanted = new Set(toValidText(cutset));
  const isKept = (character: string): boolean => !unwanted.has(toValidText(character));
  const characters = [...text];
  return characters
    .slice(characters.findIndex(isKept), characters.findLastIndex(isKept) + 1)
    .join("");
});

export const TEXT_FUNCTIONS: GoFunctions = {
  hello: goFunction([], () => "Hello!"),
  contains: onBytes((part, text) => text.includes(part)),
  hasPrefix: onBytes((prefix, text) => text.startsWith(prefix)),
  hasSuffix: onBytes((suffix, text) => text.endsWith(suffix)),
  trim: goFunction(["string"], trimSpace),
  trimAll,
  trimall: trimAll,
  trimPrefix: onBytes((prefix, text) =>
    text.startsWith(prefix) ? text.slice(prefix.length) : text,
  ),
  trimSuffix: onBytes((suffix, text) =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text,
  ),
  substr: goFunction(["int", "int", "string"], substr),
  trunc: goFunction(["int", "string"], (count, text) => {
    const bytes = toBinary(text);
    return fromBinary(count < 0n ? bytes.slice(Number(count)) : bytes.slice(0, Number(count)));
  }),
  repeat: goFunction(["int", "string"], repeat),
  replace: goFunction(["string", "string", "string"], (old, replacement, text, scope) => {
    const parts = splitText(text, old);
    return joinText(old === "" ? ["", ...parts, ""] : parts, replacement, scope);
  }),
  plural: goFunction(["string", "string", "int"], (one, many, count) =>
    count === 1n ? one : many,
  ),
  splitList: goFunction(["string", "string"], (separator, text, scope) => {
    const parts = splitText(text, separator);
    scope.allocate(parts.length);
    return parts;
  }),
  split: goFunction(["string", "string"], (separator, text, scope) =>
    numbered(splitText(text, separator), scope),
  ),
  splitn: goFunction(["string", "int", "string"], (separator, limit, text, scope) =>
    numbered(splitText(text, separator, Number(limit)), scope),
  ),
};

export function joinText(parts: readonly string[], separator: string, scope: CallScope): string {
  scope.allocate(parts.reduce((size, part) => size + part.length + separator.length, 0));
  return parts.join(separator);
}

export function repeat(count: bigint, text: string, scope: CallScope): string {
  if (count < 0n) throw new Error("the count is negative");
  scope.allocate(count * BigInt(text.length));
  return text === "" ? "" : text.repeat(Number(count));
}

function onBytes(operation: (part: string, text: string) => string | boolean): GoFunction {
  return goFunction(["string", "string"], (part, text) => {
    const result = operation(toBinary(part), toBinary(text));
    return typeof result === "string" ? fromBinary(result) : result;
  });
}

function substr(start: bigint, end: bigint, text: string): string {
  const bytes = toBinary(text);
  const isToEnd = start >= 0n && (end < 0n || end > bytes.length);
  const from = Math.max(Number(start), 0);
  const to = isToEnd ? bytes.length : Number(end);
  if (from > to || to > bytes.length) throw new Error("the bounds are out of range");
  return fromBinary(bytes.slice(from, to));
}

function numbered(parts: readonly string[], scope: CallScope): GoMap {
  scope.allocate(parts.length);
  return new StringMap(parts.map((part, index) => [`_${index}`, part]));
}
