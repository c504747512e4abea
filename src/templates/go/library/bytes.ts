import { fromBytes, toBytes } from "../strings.js";

// Go counts, cuts and searches strings by byte. A binary string has one character for each byte,
// so the runtime's string methods do the same on it.

export const NON_ASCII = /[\x80-\uffff]/;

export function toBinary(text: string): string {
  return NON_ASCII.test(text) ? toBytes(text).toString("latin1") : text;
}

export function fromBinary(binary: string): string {
  return NON_ASCII.test(binary) ? fromBytes(Buffer.from(binary, "latin1")) : binary;
}

/** Puts U+FFFD for each byte that is not UTF-8, as Go does wherever it reads characters. */
export function toValidText(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, "\ufffd");
}

/** Go's `strings.SplitN`. A negative limit is no limit. */
export function splitText(text: string, separator: string, limit = -1): string[] {
  const parts =
    separator === "" ? [...text] : toBinary(text).split(toBinary(separator)).map(fromBinary);
  if (limit < 0 || limit >= parts.length) return parts;
  return limit === 0 ? [] : [...parts.slice(0, limit - 1), parts.slice(limit - 1).join(separator)];
}
