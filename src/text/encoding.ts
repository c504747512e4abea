import { isAscii, isUtf8 } from "node:buffer";
import { DotError } from "../model/errors.js";
import { MAX_CONFIG_SIZE } from "../model/limits.js";
import type { Path } from "../model/paths.js";
import { readBytes, stat } from "../system/read.js";

/** How a text was stored, so that it can be written back the same way. */
export interface TextFormat {
  readonly encoding: "utf8" | "utf16le" | "utf16be" | "latin1";
  readonly bom: boolean;
  /** Every line ended in CRLF. Mixed line ends stay in the text as they are. */
  readonly crlf: boolean;
}

export interface Text {
  readonly text: string;
  readonly format: TextFormat;
}

export const PLAIN: TextFormat = { encoding: "utf8", bom: false, crlf: false };

const BOM = "\uFEFF";

/** Reads bytes as people's editors save them. `encodeText` gives the same bytes back. */
export function decodeText(bytes: Buffer): Text {
  const encoding = detectEncoding(bytes);
  const decoded =
    encoding === "utf16be"
      ? Buffer.from(bytes).swap16().toString("utf16le")
      : bytes.toString(encoding);
  const bom = decoded.startsWith(BOM);
  const text = bom ? decoded.slice(1) : decoded;
  const crlf = text.includes("\r\n") && !/(?<!\r)\n/.test(text);
  return { text: crlf ? text.replaceAll("\r\n", "\n") : text, format: { encoding, bom, crlf } };
}

/**
 * Reads two versions of a text for comparing. If one has mixed line ends, the other keeps its CRLFs
 * too, so that equal lines are equal.
 */
export function decodeAlike(before: Buffer, after: Buffer): [Text, Text] {
  const [old, now] = [decodeText(before), decodeText(after)];
  const like = (own: Text, other: Text): Text =>
    own.format.crlf && !other.format.crlf && other.text.includes("\r\n")
      ? { text: own.text.replaceAll("\n", "\r\n"), format: { ...own.format, crlf: false } }
      : own;
  return [like(old, now), like(now, old)];
}

export function encodeText(text: string, { encoding, bom, crlf }: TextFormat): Buffer {
  const whole = (bom ? BOM : "") + (crlf ? text.replaceAll("\n", "\r\n") : text);
  const foreign = encoding === "latin1" && /[\u0100-\u{10FFFF}]/u.exec(whole);
  if (foreign) {
    throw new DotError(
      "encoding",
      `"${foreign[0]}" cannot be written to a Latin-1 file`,
      "save that file as UTF-8",
    );
  }
  return encoding === "utf16be"
    ? Buffer.from(whole, "utf16le").swap16()
    : Buffer.from(whole, encoding);
}

/** As git judges it, by a NUL near the start, except that UTF-16 is text. */
export function isBinary(bytes: Buffer): boolean {
  const start = bytes.subarray(0, 8000);
  return start.includes(0) && decodeText(start).text.includes("\0");
}

/** A file that people type, such as a manifest or an ignore list; undefined if there is none. */
export function readConfig(path: Path): Text | undefined {
  if (!stat(path)) return undefined;
  const config = decodeText(readBytes(path, MAX_CONFIG_SIZE));
  const problem = findEncodingProblem(config);
  if (!problem) return config;
  throw new DotError(
    "encoding",
    `${path}: ${problem}`,
    "save it as UTF-8, with LF or CRLF line ends",
  );
}

/** Why a config's encoding would be silently misread, if it would. */
function findEncodingProblem({ text, format }: Text): string | undefined {
  if (/\r./s.test(text) && !text.includes("\n")) return "its lines end in bare carriage returns";
  if (format.encoding !== "latin1") return undefined;
  const lines = text.split("\n").map((line) => Buffer.from(line, "latin1"));
  if (lines.some((line) => isUtf8(line) && !isAscii(line))) {
    return `line ${lines.findIndex((line) => !isUtf8(line)) + 1} is not UTF-8, though others are`;
  }
  const foreign = text.split("\n").findIndex((line) => OTHER_CODE_PAGE.test(line));
  return foreign < 0 ? undefined : `line ${foreign + 1} is neither UTF-8 nor Latin-1`;
}

/** Outside a comment: a control character, or more accents in a row than a Western word has. */
const OTHER_CODE_PAGE = /^[^#]*?(?:[\x80-\x9f]|[\xa1-\xff]{4})/;

function detectEncoding(bytes: Buffer): TextFormat["encoding"] {
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    const mark = bytes.readUInt16BE(0);
    if (mark === 0xfffe || isAsciiInUtf16(bytes, 1)) return "utf16le";
    if (mark === 0xfeff || isAsciiInUtf16(bytes, 0)) return "utf16be";
  }
  return isUtf8(bytes) ? "utf8" : "latin1";
}

/** UTF-16 without a BOM shows in its first four characters: every other byte is zero. */
function isAsciiInUtf16(bytes: Buffer, high: 0 | 1): boolean {
  return [0, 2, 4, 6].every((at) => bytes[at + high] === 0 && (bytes[at + 1 - high] ?? 0) >= 9);
}
