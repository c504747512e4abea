import { Float } from "../../options.js";
import { TemplateError } from "../errors.js";
import { type Builtin, type Builtins, takes } from "./builtin.js";
import { percentFormat } from "./format.js";
import { capitalize, lines, METHODS } from "./methods.js";
import { fixed, json, str } from "./print.js";
import {
  exact,
  integer,
  isList,
  isNumber,
  isTrue,
  items,
  number,
  type Py,
  pairs,
  text,
  tuple,
} from "./values.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&#34;",
  "'": "&#39;",
};
const DECIMAL = /^[-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

/** A string method as a filter, which takes any value and prints it first. */
function printed(method: Builtin, count = 1): Builtin {
  return (args, keywords) =>
    method(
      args.map((each, at) => (at < count ? str(each) : each)),
      keywords,
    );
}

const escapeHtml = takes("value", (value) =>
  str(value).replace(/[&<>"']/g, (each) => ENTITIES[each] ?? each),
);

/** Jinja2's filters for strings and numbers. */
export const TEXT_FILTERS: Builtins = {
  string: takes("value", str),
  safe: takes("value", str),
  upper: printed(METHODS.upper),
  lower: printed(METHODS.lower),
  capitalize: printed(METHODS.capitalize),
  trim: printed(METHODS.strip),
  replace: printed(METHODS.replace, 3),
  center: takes("value width", (value, width = 80) =>
    METHODS.center([str(value), width], new Map()),
  ),
  title: takes("value", (value) => str(value).replace(/[^-\s({[<]+/g, capitalize)),
  wordcount: takes("value", (value) => str(value).match(/[\p{L}\p{N}_]+/gu)?.length ?? 0),
  format: ([template = null, ...args], keywords) =>
    percentFormat(str(template), keywords.size > 0 ? new Map(keywords) : tuple(...args)),
  indent: takes("value width first blank", indent),
  truncate: takes("value length killwords end leeway", truncate),
  e: escapeHtml,
  escape: escapeHtml,
  urlencode: takes("value", urlencode),
  tojson: takes("value indent", (value, width = null) =>
    json(value, width === null ? null : spaces(width)),
  ),
  abs: takes("value", (value) =>
    value instanceof Float ? new Float(Math.abs(value.value)) : Math.abs(number(value)),
  ),
  float: takes("value default", (value, fallback = new Float(0)) => parse(value) ?? fallback),
  int: takes("value default base", toInteger),
  round: takes("value precision method", round),
};

function spaces(width: Py): string {
  return typeof width === "string" ? width : " ".repeat(integer(width));
}

function indent(value: Py, width: Py = 4, first: Py = false, blank: Py = false): string {
  const isIndented = (line: string, at: number): boolean =>
    at === 0 ? isTrue(first) : line !== "" || isTrue(blank);
  return lines(`${text(value)}\n`)
    .map((line, at) => (isIndented(line, at) ? spaces(width) + line : line))
    .join("\n");
}

function truncate(
  value: Py,
  length: Py = 255,
  killWords: Py = false,
  end: Py = "...",
  leeway: Py = 5,
): Py {
  const all = [...text(value)];
  if (all.length <= integer(length) + integer(leeway ?? 5)) return value;
  const kept = all.slice(0, integer(length) - items(end).length).join("");
  return (isTrue(killWords) ? kept : kept.replace(/ [^ ]*$/, "")) + text(end);
}

function urlencode(value: Py): string {
  const encode = (part: Py): string =>
    encodeURIComponent(str(part)).replace(
      /[!'()*]/g,
      (each) => `%${each.charCodeAt(0).toString(16).toUpperCase()}`,
    );
  if (!isList(value) && !(value instanceof Map)) return encode(value).replaceAll("%2F", "/");
  const fields = (isList(value) ? value : pairs(value)).map((pair) =>
    items(pair).map(encode).join("="),
  );
  return fields.join("&").replaceAll("%20", "+");
}

function parse(value: Py): Float | undefined {
  if (isNumber(value)) return new Float(number(value));
  const isDecimal = typeof value === "string" && DECIMAL.test(value.trim());
  return isDecimal ? new Float(Number(value.replaceAll("_", ""))) : undefined;
}

function toInteger(value: Py, fallback: Py = 0, base: Py = 10): Py {
  if (typeof value === "string" && base !== 10) {
    const letter = { 2: "b", 8: "o", 16: "x" }[integer(base)];
    if (!letter) throw new TemplateError("the base must be 2, 8, 10 or 16");
    const [, sign, digits] =
      new RegExp(`^([-+]?)(?:0${letter})?(.*)$`, "is").exec(value.trim()) ?? [];
    const size = Number(`0${letter}${digits}`);
    if (!Number.isNaN(size)) return exact(sign === "-" ? -size : size);
  }
  const parsed = parse(value);
  return parsed ? exact(Math.trunc(parsed.value)) : fallback;
}

function round(value: Py, precision: Py = 0, method: Py = "common"): Py {
  if (integer(precision) < 0) throw new TemplateError("a negative precision is not supported");
  const scale = 10 ** integer(precision);
  if (method === "ceil" || method === "floor")
    return new Float((Math[method](number(value) * scale) + 0) / scale);
  if (method !== "common") throw new TemplateError("the method must be common, ceil or floor");
  return value instanceof Float
    ? new Float(Number(fixed(value.value, integer(precision))))
    : number(value);
}
