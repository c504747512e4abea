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
  let times: Map<string, RegExpExecArray[]> | undefined;

  function convert(value: TomlValue, depth: number): GoValue {
    if (depth > MAX_DEPTH) throw new FormatError(TOO_DEEP, 1);
    if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
      const at = Math.max(text.indexOf(String(value)), 0);
      throw FormatError.at(text, at, `${value} is too large for an integer`);
    }
    if (typeof value !== "object") return value;
    if (value instanceof TomlDate) {
      times ??= findTimes(text);
      return exactTime(text, times.get(value.toISOString()) ?? []);
    }
    if (Array.isArray(value)) return value.map((item) => convert(item, depth + 1));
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
function findTimes(text: string): Map<string, RegExpExecArray[]> {
  const times = new Map<string, RegExpExecArray[]>();
  for (const match of text.matchAll(TIME)) {
    const date = new TomlDate(match[0]);
    if (!date.isValid()) continue;
    const alike = times.get(date.toISOString()) ?? [];
    times.set(date.toISOString(), alike);
    alike.push(match);
  }
  return times;
}

function exactTime(text: string, candidates: readonly RegExpExecArray[]): TomlTime {
  const [first] = candidates;
  if (!first) throw new FormatError("a date or a time cannot be read", 1);
  const time = tomlTime(first[0]);
  const other = candidates.find(([it]) => it !== first[0] && tomlTime(it).text !== time.text);
  if (!other) return time;
  throw FormatError.at(text, other.index, `${other[0]} cannot be told from ${first[0]}`);
}
