import { isTime } from "../library/time/time.js";
import { formatFloat, quote } from "../print.js";
import { type GoMap, type GoStruct, type GoValue, isStruct } from "../values.js";
import { encodedForm, entriesOf } from "./encodable.js";
import { needsQuotes } from "./yaml-scalars.js";

/** YAML as chezmoi writes it, with a final newline. Lists are not indented. */
export function writeYaml(value: GoValue, indentWidth = 2): string {
  return `${write(value, { margin: "", indent: " ".repeat(indentWidth) })}\n`;
}

interface Place {
  /** What stands before a key or a dash. */
  readonly margin: string;
  readonly indent: string;
}

function write(given: GoValue, place: Place): string {
  if (isTime(given)) return given.encoded;
  const value = encodedForm(given) ?? null;
  if (typeof value === "string") return string(value, place);
  if (typeof value === "number") return float(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (!Array.isArray(value)) return pairs(value, place).join("\n") || "{}";
  return value.map((item) => listItem(item, place)).join("\n") || "[]";
}

function pairs(map: GoMap | GoStruct, place: Place): string[] {
  return entriesOf(map).map(([name, given]) => {
    const key = place.margin + string(isStruct(map) ? name.toLowerCase() : name, place);
    const value = encodedForm(given);
    if (typeof value !== "object" || value === null) return `${key}: ${write(given, place)}`;
    const margin = Array.isArray(value) ? place.margin : place.margin + place.indent;
    const text = write(value, { ...place, margin });
    return text === "[]" || text === "{}" ? `${key}: ${text}` : `${key}:\n${text}`;
  });
}

/** The item is written as if it had no dash, and its lines are then moved behind one. */
function listItem(item: GoValue, place: Place): string {
  const [first = "", ...rest] = write(item, place).split("\n");
  const start = first.search(/[^ ]|$/);
  const margin = `${place.margin}  `;
  const isString = typeof encodedForm(item) === "string";
  const lines = rest.map((line) => {
    const text = line.slice(isString && line.startsWith(margin) ? margin.length : start);
    return text && margin + text;
  });
  return [`${place.margin}- ${first.slice(start)}`, ...lines].join("\n");
}

function string(text: string, { margin, indent }: Place): string {
  if (needsQuotes(text)) return quote(text);
  const lineBreak = lineBreakOf(text);
  if (!text.includes(lineBreak)) return text;
  const header = text.endsWith(lineBreak.repeat(2)) ? "|+" : text.endsWith(lineBreak) ? "|" : "|-";
  const spaces = margin + indent;
  const block = spaces + text.replaceAll(lineBreak, lineBreak + spaces);
  return header + lineBreak + withoutEnd(withoutEnd(block, lineBreak + spaces), spaces);
}

function lineBreakOf(text: string): string {
  const count = (part: string): number => text.split(part).length;
  const [feeds, returns, both] = [count("\n"), count("\r"), count("\r\n")];
  if (feeds === both && returns === both) return "\r\n";
  return returns > feeds ? "\r" : "\n";
}

function withoutEnd(text: string, end: string): string {
  return text.endsWith(end) ? text.slice(0, text.length - end.length) : text;
}

function float(value: number): string {
  if (Number.isNaN(value)) return ".nan";
  if (!Number.isFinite(value)) return value > 0 ? ".inf" : "-.inf";
  return formatFloat(value).replace(/^-?\d+$/, "$&.0");
}
