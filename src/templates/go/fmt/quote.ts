import { toBytes } from "../strings.js";

const UNPRINTABLE = /[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/u;
const TO_ESCAPE = /["'\\]|[^ -~]/gu;

const ESCAPES: Readonly<Record<string, string>> = {
  "\x07": "\\a",
  "\b": "\\b",
  "\f": "\\f",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\v": "\\v",
};

/** Go's `strconv.Quote`. */
export function quote(text: string): string {
  return quoteWith('"', text, false);
}

export function quoteWith(mark: '"' | "'", text: string, onlyAscii: boolean): string {
  const escaped = text.replace(TO_ESCAPE, (character) => {
    if (character === mark || character === "\\") return `\\${character}`;
    if (isPrintable(character) && (!onlyAscii || character <= "~")) return character;
    return ESCAPES[character] ?? escapeByNumber(character);
  });
  return mark + escaped + mark;
}

/** Go's `unicode.IsPrint`. */
export function isPrintable(character: string): boolean {
  return !UNPRINTABLE.test(character);
}

export function canBackquote(text: string): boolean {
  return !/[^\t -_a-~\x80-\ud7ff\ue000-\ufefe\uff00-\u{10ffff}]/u.test(text);
}

function escapeByNumber(character: string): string {
  const bytes = toBytes(character);
  if (bytes.length === 1) return `\\x${bytes.toString("hex")}`;
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  return digits.length > 4 ? `\\U${digits.padStart(8, "0")}` : `\\u${digits.padStart(4, "0")}`;
}
