import { fromBytes, toBytes } from "./strings.js";

export interface Encoding {
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
}

/** Without an `encoding` directive, bytes that are not UTF-8 stay as they are. */
export const UNCHANGED: Encoding = { encode: toBytes, decode: fromBytes };

const BOM = "\ufeff";

function encoding(form: "utf8" | "utf16le" | "utf16be", mark = ""): Encoding {
  const name = form === "utf8" ? form : "utf16le";
  const ordered = (bytes: Buffer): Buffer =>
    form === "utf16be" && bytes.length % 2 === 0 ? Buffer.from(bytes).swap16() : bytes;
  return {
    encode(text) {
      const bytes = toBytes(text);
      // Go replaces each byte of a cut-off character, except in UTF-8 with a byte order mark.
      const valid =
        form === "utf8" && mark ? bytes.toString() : fromBytes(bytes).replace(/\p{Cs}/gu, "\ufffd");
      return ordered(Buffer.from(mark + valid, name));
    },
    decode(bytes) {
      const text = ordered(bytes).toString(name);
      return text.startsWith(mark) ? text.slice(mark.length) : text;
    },
  };
}

export const ENCODINGS: ReadonlyMap<string, Encoding> = new Map([
  ["utf-8", encoding("utf8")],
  ["utf-8-bom", encoding("utf8", BOM)],
  ["utf-16-be", encoding("utf16be")],
  ["utf-16-be-bom", encoding("utf16be", BOM)],
  ["utf-16-le", encoding("utf16le")],
  ["utf-16-le-bom", encoding("utf16le", BOM)],
]);
