import { parse, TomlDate, TomlError, type TomlValue } from "smol-toml";
import type { GoValue } from "../values.js";
import { FormatError, MAX_DEPTH, TOO_DEEP } from "./format-error.js";
import { type TomlTime, tomlTime } from "./toml-time.js";

const CLOCK = String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;
const TIME = new RegExp(
  String.raw`\d{4}-\d\d-\d\d(?:[Tt ]${CLOCK}(?:[Zz]|[+-]\d\d:\d\d)?)?|${CLOCK}`,
  "g",
);

export function readToml(text: string): GoValue {
  const rawByte = text.search(/[\ud800-\udfff]/u);
  if (rawByte >= 0) throw FormatError.at(text, rawByte, "it is not UTF-8");
  // The library drops a last quote that directly follows an escaped line break.
  const lostQuote = text.search(/\\[ \t]*\r?\n\s*""""/);
  if (lostQuote >= 0)
    throw FormatError.at(text, lostQuote, "escape the quote that ends this string");
  let times: Map<string, Map<string, number>> | undefined;

  function convert(value: TomlValue, depth: number): GoValue {
    if (depth > MAX_DEPTH) throw new FormatError(TOO_DEEP, 1);
    if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
      const at = Math.max(text.indexOf(String(value)), 0);
      throw FormatError.at(text, at, `${value} is too large for an integer`);
    }
    if (typeof value === "number" && Math.abs(value) === Infinity && !/\binf\b/.test(text)) {
      const at = Math.max(text.search(/\d[eE]\+?\d{3}/), 0);
      throw FormatError.at(text, at, "a number is too large for a float");
    }
    if (typeof value !== "object") return value;
    if (value instanceof TomlDate) {
      times ??= findTimes(text);
      return exactTime(text, [...(times.get(value.toISOString()) ?? [])]);
    }
    if (Array.isArray(value)) {
      // chezmoi drops the other items of such a list.
      if (value.some((item) => Object.hasOwn(Object(item), ""))) {
        const at = Math.max(text.search(/(?:""|'')[ \t]*[=.]/), 0);
        throw FormatError.at(text, at, "a table in a list cannot have an empty key");
      }
      return value.map((item) => convert(item, depth + 1));
    }
    return new Map(Object.entries(value).map(([key, item]) => [key, convert(item, depth + 1)]));
  }

  try {
    return convert(parse(text, { integersAsBigInt: true }), 0);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new FormatError(error.message.replace(/^Invalid TOML document: |\n.*/gs, ""), error.line);
  }
}

/** The library keeps milliseconds and Go keeps nanoseconds, so each time is looked up in the text. */
function findTimes(text: string): Map<string, Map<string, number>> {
  const times = new Map<string, Map<string, number>>();
  for (const { 0: literal, index } of text.matchAll(TIME)) {
    const date = new TomlDate(literal);
    if (!date.isValid()) continue;
    const rounded = date.toISOString();
    times.set(rounded, (times.get(rounded) ?? new Map()).set(literal, index));
  }
  return times;
}

function exactTime(text: string, candidates: readonly [literal: string, at: number][]): TomlTime {
  const [first] = candidates;
  if (!first) throw new FormatError("a date or a time cannot be read", 1);
  const [literal, at] = first;
  const time = tomlTime(literal);
  if (literal[4] === "-" && !time.encoded.startsWith(literal.slice(0, 10))) {
    throw FormatError.at(text, at, `${literal} is not in the calendar`);
  }
  const other = candidates.find(([it]) => tomlTime(it).nanoseconds !== time.nanoseconds);
  if (!other) return time;
  throw FormatError.at(text, other[1], `dot cannot tell ${other[0]} from ${literal}`);
}
