import { isTime } from "../library/time/time.js";
import { formatFloat } from "../print.js";
import type { GoMap, GoStruct, GoValue } from "../values.js";
import { type Entry, encodedForm, encodesAsNil, entriesOf, UnsupportedValue } from "./encodable.js";
import { unicodeEscape } from "./json-write.js";
import { isTomlTime, writeTomlTime } from "./toml-time.js";

type Table = GoMap | GoStruct;

/** TOML as chezmoi writes it. A key whose value is nil is left out. */
export function writeToml(root: GoValue, indent = "  "): string {
  if (isTableList(root)) throw new UnsupportedValue("TOML cannot start with a list of tables");
  if (!isTable(root)) return inline(root);
  const lines: string[] = [];

  function writeBody(table: Table, path: readonly string[]): void {
    const margin = indent.repeat(path.length);
    for (const [name, value] of plainFirst(table)) {
      const keys = [...path, key(name)];
      if (isTable(value)) {
        if (path.length === 0 && lines.length > 0) lines.push("");
        lines.push(`${margin}[${keys.join(".")}]`);
        writeBody(value, keys);
      } else if (isTableList(value)) {
        for (const item of value) {
          if (lines.length > 0) lines.push("");
          lines.push(`${margin}[[${keys.join(".")}]]`);
          writeBody(item, keys);
        }
      } else if (!encodesAsNil(value)) {
        lines.push(`${margin}${key(name)} = ${inline(value)}`);
      }
    }
  }

  writeBody(root, []);
  return lines.map((line) => `${line}\n`).join("");
}

function isTable(given: GoValue): given is Table {
  const value = encodedForm(given);
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isTableList(value: GoValue): value is Table[] {
  return Array.isArray(value) && value.length > 0 && value.every(isTable);
}

function plainFirst(table: Table): Entry[] {
  const rank = ([, value]: Entry): number => Number(isTable(value) || isTableList(value));
  return entriesOf(encodedForm(table) as Table).sort((a, b) => rank(a) - rank(b));
}

function inline(given: GoValue): string {
  if (isTime(given)) return isTomlTime(given) ? writeTomlTime(given) : given.encoded;
  const value = encodedForm(given);
  if (encodesAsNil(value)) throw new UnsupportedValue("TOML has no way to write nil");
  if (typeof value === "string") return string(value);
  if (typeof value === "number") return float(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  // chezmoi keeps the comma before a last key that it leaves out.
  const pairs = plainFirst(value).map(([name, item], index, all) =>
    encodesAsNil(item) ? "" : `${key(name)} = ${inline(item)}${index < all.length - 1 ? ", " : ""}`,
  );
  return `{${pairs.join("")}}`;
}

function key(name: string): string {
  return /^[\w-]+$/.test(name) ? name : string(name);
}

function string(text: string): string {
  const escaped = text.replace(/["\\]|[^ -~\x80-\uffff]/g, (character) =>
    character === "\x7f" ? unicodeEscape(character) : JSON.stringify(character).slice(1, -1),
  );
  return `"${escaped}"`;
}

function float(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  return formatFloat(value).replace(/^-?\d+$/, "$&.0");
}
