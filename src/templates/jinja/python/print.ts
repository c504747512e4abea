import { Float } from "../../options.js";
import { compareValues, isList, isTuple, type Py } from "./values.js";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Python's `str()`. */
export function str(value: Py): string {
  return typeof value === "string" ? value : repr(value);
}

/** Python's `repr()`. */
export function repr(value: Py): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number") return String(value);
  if (typeof value === "string") return quote(value);
  if (value instanceof Float) return printFloat(value.value);
  if (!isList(value)) return `{${[...value].map((pair) => pair.map(repr).join(": ")).join(", ")}}`;
  const inner = value.map(repr).join(", ");
  return isTuple(value) ? `(${inner}${value.length === 1 ? "," : ""})` : `[${inner}]`;
}

/** As Jinja2's `tojson` writes it: sorted keys, ASCII only, and safe inside HTML. */
export function json(value: Py, indent: string | null): string {
  const enclose = (open: string, parts: string[], close: string): string =>
    indent === null || parts.length === 0
      ? open + parts.join(", ") + close
      : `${open}${`\n${parts.join(",\n")}`.replaceAll("\n", `\n${indent}`)}\n${close}`;
  const inner = (item: Py): string => json(item, indent);
  if (isList(value)) return enclose("[", value.map(inner), "]");
  if (value instanceof Map) {
    const name = (key: Py): string => inner(typeof key === "string" ? key : inner(key));
    const sorted = [...value].sort(([a], [b]) => compareValues(a, b));
    const members = sorted.map(([key, item]) => `${name(key)}: ${inner(item)}`);
    return enclose("{", members, "}");
  }
  if (value instanceof Float) return repr(value);
  return JSON.stringify(value).replace(/[<>&'\u007f-\uffff]/g, (unit) => `\\u${hex(unit, 4)}`);
}

/** With this many decimals. An exact tie goes to the even digit, where `toFixed` rounds up. */
export function fixed(value: number, decimals: number): string {
  const tie = new RegExp(`^(-?\\d+\\.\\d{${decimals}})50*$`).exec(value.toFixed(100));
  const down = tie?.[1]?.replace(/\.$/, "");
  return down && /[02468]$/.test(down) ? down : value.toFixed(decimals);
}

function printFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value).toLowerCase().replace("inity", "");
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) {
    return value.toExponential().replace(/(?<=e[-+])\d$/, "0$&");
  }
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function quote(value: string): string {
  const mark = value.includes("'") && !value.includes('"') ? '"' : "'";
  const escaped = value.replace(/[\\'"]|(?! )[\p{C}\p{Z}]/gu, (character) => {
    if (character === "\\" || character === mark) return `\\${character}`;
    if (character === "'" || character === '"') return character;
    if (character.length > 1) return `\\U${hex(character, 8)}`;
    if (character > "\xff") return `\\u${hex(character, 4)}`;
    return ESCAPES[character] ?? `\\x${hex(character, 2)}`;
  });
  return mark + escaped + mark;
}

function hex(character: string, width: number): string {
  return (character.codePointAt(0) ?? 0).toString(16).padStart(width, "0");
}
