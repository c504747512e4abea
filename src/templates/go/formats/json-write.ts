import type { GoValue } from "../values.js";
import { encodedForm, encodesAsNil, entriesOf, UnsupportedValue } from "./encodable.js";

export interface JsonStyle {
  /** Without one, all is on one line. */
  readonly indent?: string | undefined;
  /** Whether `<`, `>` and `&` are written as escapes. */
  readonly escapesHtml?: boolean;
}

/** JSON as Go writes it, without a final newline. */
export function writeJson(root: GoValue, { indent = "", escapesHtml }: JsonStyle = {}): string {
  const escaped = escapesHtml ? /[<>&\u2028\u2029]/g : /[\u2028\u2029]/g;
  const colon = indent ? ": " : ":";

  function string(text: string): string {
    // Go writes the escape of U+FFFD for each byte that is not UTF-8.
    const parts = text.split(/[\ud800-\udfff]/u).map((it) => JSON.stringify(it).slice(1, -1));
    return `"${parts.join("\\ufffd").replace(escaped, unicodeEscape)}"`;
  }

  function write(given: GoValue, margin: string): string {
    const value = encodedForm(given);
    if (encodesAsNil(value)) return "null";
    if (typeof value === "string") return string(value);
    if (typeof value === "number") return float(value);
    if (typeof value !== "object" || value === null) return String(value);
    const inner = margin + indent;
    const items = Array.isArray(value)
      ? value.map((item) => write(item, inner))
      : entriesOf(value).map(([key, item]) => string(key) + colon + write(item, inner));
    const body = items.length > 0 ? inner + items.join(`,${inner}`) + margin : "";
    return Array.isArray(value) ? `[${body}]` : `{${body}}`;
  }

  return write(root, indent && "\n");
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function float(value: number): string {
  if (!Number.isFinite(value)) throw new UnsupportedValue(`JSON has no way to write ${value}`);
  return Object.is(value, -0) ? "-0" : String(value);
}
