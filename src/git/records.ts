import { isUtf8 } from "node:buffer";

// A name in git is any bytes. In one that is not UTF-8, each high byte becomes a lone surrogate,
// so that it goes back to git and to the file system unchanged.

const SURROGATE = 0xdc00;

/** The records of a command that was given `-z`. */
export function splitRecords(output: Buffer): string[] {
  if (isUtf8(output)) return output.toString().split("\0").slice(0, -1);
  return output.toString("latin1").split("\0").slice(0, -1).map(decodeName);
}

export function joinRecords(records: readonly string[]): Buffer {
  return encodeName(records.map((record) => `${record}\0`).join(""));
}

export function encodeName(name: string): Buffer {
  const parts = name.split(/([\udc80-\udcff])/u);
  if (parts.length === 1) return Buffer.from(name);
  return Buffer.concat(
    parts.map((part, at) =>
      at % 2 ? Buffer.of(part.charCodeAt(0) - SURROGATE) : Buffer.from(part),
    ),
  );
}

function decodeName(latin1: string): string {
  const bytes = Buffer.from(latin1, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return latin1.replace(/[\x80-\xff]/g, (it) => String.fromCharCode(SURROGATE + it.charCodeAt(0)));
}

/**
 * A pathspec that matches exactly this name. `GIT_LITERAL_PATHSPECS` is not used, as the user's
 * hooks would inherit it.
 */
export function literal(name: string): string {
  return `:(literal)${name}`;
}
