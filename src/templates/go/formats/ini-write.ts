import { formatFloat, quote } from "../print.js";
import { typeName } from "../types.js";
import type { GoMap, GoValue } from "../values.js";
import { entriesOf, UnsupportedValue } from "./encodable.js";

const BOOLEAN = /^(?:[01tTfF]|[Tt]rue|TRUE|[Ff]alse|FALSE)$/;
const DIGITS = String.raw`\d+(?:_\d+)*`;
const HEX_DIGITS = String.raw`[\da-f]+(?:_[\da-f]+)*`;
const DECIMAL = new RegExp(`^[+-]?${withPoint(DIGITS)}(?:e[+-]?${DIGITS})?$`, "i");
const OTHER_FLOAT = new RegExp(
  `^(?:nan|[+-]?(?:inf|infinity|0x(?:_(?!\\.))?${withPoint(HEX_DIGITS)}p[+-]?${DIGITS}))$`,
  "i",
);

/** INI as chezmoi writes it. A map in a section is a section with a dotted name. */
export function writeIni(map: GoMap, prefix = ""): string {
  let [keys, sections] = ["", ""];
  for (const [key, value] of entriesOf(map)) {
    const name = prefix + key;
    if (value instanceof Map) sections += `\n[${name}]\n${writeIni(value, `${name}.`)}`;
    else keys += `${key} = ${scalar(value, name)}\n`;
  }
  return keys + sections;
}

function scalar(value: GoValue, name: string): string {
  if (typeof value === "string") return needsQuotes(value) ? quote(value) : value;
  if (typeof value === "number") return formatFloat(value, "f", 6);
  if (typeof value === "bigint" || typeof value === "boolean") return String(value);
  throw new UnsupportedValue(`INI has no way to write ${name}, which is a ${typeName(value)}`);
}

function needsQuotes(text: string): boolean {
  if (!/^[!#-[\]-~]+$/.test(text) || BOOLEAN.test(text) || OTHER_FLOAT.test(text)) return true;
  return DECIMAL.test(text) && Number.isFinite(Number(text.replaceAll("_", "")));
}

function withPoint(digits: string): string {
  return String.raw`(?:${digits}(?:\.(?:${digits})?)?|\.${digits})`;
}
