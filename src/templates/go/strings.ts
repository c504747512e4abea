import { isUtf8 } from "node:buffer";

// A Go string is any bytes. Here each byte that is not part of a UTF-8 character is kept as the
// lone surrogate U+DC00 plus that byte, so a Latin-1 or binary file passes through unchanged.

const RAW_BYTE = /[\udc80-\udcff]/u;
const RAW_BYTE_BASE = 0xdc00;

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let end = 0;
  for (let at = 0; at < bytes.length; ) {
    const first = bytes.readUInt8(at);
    const size = first < 0xc2 || first > 0xf4 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    if (size > 1 && isUtf8(bytes.subarray(at, at + size))) {
      end += units.write(bytes.toString("utf8", at, at + size), end, "utf16le");
      at += size;
    } else {
      end = units.writeUInt16LE(first < 0x80 ? first : RAW_BYTE_BASE + first, end);
      at++;
    }
  }
  return units.toString("utf16le", 0, end);
}

export function toBytes(text: string): Buffer {
  if (!RAW_BYTE.test(text)) return Buffer.from(text);
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  let end = 0;
  for (const character of text) {
    const code = character.charCodeAt(0);
    const isOneByte = code < 0x80 || (code >= RAW_BYTE_BASE + 0x80 && code <= RAW_BYTE_BASE + 0xff);
    if (isOneByte) bytes[end++] = code & 0xff;
    else end += bytes.write(character, end);
  }
  return bytes.subarray(0, end);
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
