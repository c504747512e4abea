import { isUtf8 } from "node:buffer";

// A Go string is any bytes. Here each byte that is not part of a UTF-8 character is kept as the
// lone surrogate U+DC00 plus that byte, so a Latin-1 or binary file passes through unchanged.

const RAW_BYTE = /([\udc80-\udcff])/u;
const RAW_BYTE_BASE = 0xdc00;

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const first = bytes.readUInt8(at);
    const size = first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    const character = bytes.subarray(at, at + size);
    const isWhole = isUtf8(character);
    text += isWhole ? character.toString() : String.fromCharCode(RAW_BYTE_BASE + first);
    at += isWhole ? size : 1;
  }
  return text;
}

export function toBytes(text: string): Buffer {
  if (!RAW_BYTE.test(text)) return Buffer.from(text);
  return Buffer.concat(
    text
      .split(RAW_BYTE)
      .map((part, index) =>
        index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - RAW_BYTE_BASE),
      ),
  );
}

/** Bytes that were joined may now form a character, and each string must have only one form. */
export function joinRawBytes(text: string): string {
  return RAW_BYTE.test(text) ? fromBytes(toBytes(text)) : text;
}

/** Orders strings by their bytes, as Go does. */
export function compareStrings(a: string, b: string): number {
  if (/[\ud800-\uffff]/.test(a + b)) return Buffer.compare(toBytes(a), toBytes(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

const SPACE = /[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;

/** Go's `strings.TrimSpace`. Unlike `trim`, it removes U+0085 and keeps a byte order mark. */
export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && SPACE.test(text.charAt(start))) start++;
  while (end > start && SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
