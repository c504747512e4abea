import { TemplateError } from "../errors.js";
import { type Builtin, type Builtins, takes } from "./builtin.js";
import { braceFormat, pad } from "./format.js";
import {
  dict,
  equals,
  integer,
  isTrue,
  isTuple,
  items,
  type Py,
  pairs,
  text,
  tuple,
} from "./values.js";

const LINE = /([^\n\r\v\f\x85\u2028\u2029]*)(\r\n|[\n\r\v\f\x85\u2028\u2029]|$)/g;

const onText = (run: (value: string) => Py): Builtin => takes("self", (self) => run(text(self)));
const matching = (pattern: RegExp): Builtin => onText((value) => pattern.test(value));

function stripping(start: boolean, end: boolean): Builtin {
  return takes("self chars", (self, chars = null) => {
    const all = [...text(self)];
    const kept = (each: string): boolean =>
      chars === null ? /\S/.test(each) : !text(chars).includes(each);
    const from = start ? all.findIndex(kept) : 0;
    return from < 0 ? "" : all.slice(from, end ? all.findLastIndex(kept) + 1 : undefined).join("");
  });
}

function padding(left: (gap: number, width: number) => number): Builtin {
  return takes("self width fillchar", (self, width, fill = " ") =>
    pad(text(self), integer(width), text(fill), (gap) => left(gap, integer(width))),
  );
}

function affix(test: "startsWith" | "endsWith"): Builtin {
  return takes("self affix", (self, affixes) =>
    (isTuple(affixes) ? items(affixes) : [affixes]).some((each) => text(self)[test](text(each))),
  );
}

function position(self: Py, part: Py, search: "indexOf" | "lastIndexOf"): number {
  const at = text(self)[search](text(part));
  return at < 0 ? at : [...text(self).slice(0, at)].length;
}

function split(value: string, separator: Py, limit: number): string[] {
  if (separator === "") throw new TemplateError("the separator is empty");
  const whole = separator === null ? value.trimStart() : value;
  const parts = whole.split(separator === null ? /\s+/ : text(separator));
  if (limit >= 0 && parts.length > limit + 1) {
    const rest =
      separator === null
        ? whole.replace(new RegExp(`^(?:\\S+\\s+){${limit}}`), "")
        : parts.slice(limit).join(text(separator));
    parts.splice(limit, parts.length, rest);
  }
  return separator === null ? parts.filter(Boolean) : parts;
}

function splitFromEnd(value: string, separator: Py, limit: number): string[] {
  const mirror = (each: string): string => [...each].reverse().join("");
  return split(mirror(value), separator && mirror(text(separator)), limit)
    .map(mirror)
    .reverse();
}

export function lines(value: string, keepEnds = false): string[] {
  const found = [...value.matchAll(LINE)].filter(([line]) => line !== "");
  return found.map(([line, bare = ""]) => (keepEnds ? line : bare));
}

export function capitalize(value: string): string {
  const [first = "", ...rest] = value;
  return first.toUpperCase() + rest.join("").toLowerCase();
}

/** The methods of Python's str, list and dict that leave their value as it is. */
export const METHODS = {
  upper: onText((value) => value.toUpperCase()),
  lower: onText((value) => value.toLowerCase()),
  capitalize: onText(capitalize),
  title: onText((value) => value.replace(/\p{Cased}+/gu, capitalize)),
  strip: stripping(true, true),
  lstrip: stripping(true, false),
  rstrip: stripping(false, true),
  ljust: padding(() => 0),
  rjust: padding((gap) => gap),
  center: padding((gap, width) => (gap >> 1) + (gap & width & 1)),
  zfill: takes("self width", (self, width) =>
    text(self).replace(
      /^([-+]?)(.*)$/s,
      (_, sign, rest) => sign + rest.padStart(integer(width) - sign.length, "0"),
    ),
  ),
  startswith: affix("startsWith"),
  endswith: affix("endsWith"),
  removeprefix: takes("self prefix", (self, prefix) =>
    text(self).startsWith(text(prefix)) ? text(self).slice(text(prefix).length) : self,
  ),
  removesuffix: takes("self suffix", (self, suffix) =>
    suffix && text(self).endsWith(text(suffix)) ? text(self).slice(0, -text(suffix).length) : self,
  ),
  isdigit: matching(/^[\p{Nd}²³¹]+$/u),
  isnumeric: matching(/^\p{N}+$/u),
  isalpha: matching(/^\p{L}+$/u),
  isalnum: matching(/^[\p{L}\p{N}]+$/u),
  isspace: matching(/^\s+$/),
  islower: onText((value) => /\p{Ll}/u.test(value) && !/\p{Lu}/u.test(value)),
  isupper: onText((value) => /\p{Lu}/u.test(value) && !/\p{Ll}/u.test(value)),
  find: takes("self sub", (self, part) => position(self, part, "indexOf")),
  rfind: takes("self sub", (self, part) => position(self, part, "lastIndexOf")),
  split: takes("self sep maxsplit", (self, separator = null, limit = -1) =>
    split(text(self), separator, integer(limit)),
  ),
  rsplit: takes("self sep maxsplit", (self, separator = null, limit = -1) =>
    splitFromEnd(text(self), separator, integer(limit)),
  ),
  splitlines: takes("self keepends", (self, keep = false) => lines(text(self), isTrue(keep))),
  partition: takes("self sep", (self, separator) => {
    const [before = "", after] = split(text(self), text(separator), 1);
    return tuple(before, after === undefined ? "" : separator, after ?? "");
  }),
  replace: takes("self old new count", (self, old, replacement, count = null) => {
    let left = integer(count ?? -1);
    return text(self).replaceAll(text(old), (found) =>
      left !== 0 && left-- ? text(replacement) : found,
    );
  }),
  join: takes("self items", (self, parts) => items(parts).map(text).join(text(self))),
  format: ([self = null, ...args], keywords) => braceFormat(text(self), args, keywords),

  count: takes("self value", (self, value) =>
    typeof self === "string"
      ? split(self, text(value), -1).length - 1
      : items(self).filter((item) => equals(item, value)).length,
  ),
  index: takes("self value", (self, value) => {
    const at =
      typeof self === "string"
        ? position(self, value, "indexOf")
        : items(self).findIndex((item) => equals(item, value));
    if (at < 0) throw new TemplateError("index() did not find its argument");
    return at;
  }),

  keys: takes("self", (self) => [...dict(self).keys()]),
  values: takes("self", (self) => [...dict(self).values()]),
  items: takes("self", pairs),
  get: takes("self key default", (self, key, fallback = null) =>
    dict(self).has(key) ? dict(self).get(key) : fallback,
  ),
} satisfies Builtins;
