import { closeSync, openSync, readSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { readBytes } from "../../disk/read.js";
import type { Entry } from "../../model/entry.js";
import type { Path } from "../../model/paths.js";

/** What rendering would do to a file: nothing, change only its line ends, or act on its tags. */
export type Nature = "fixed" | "line-ends" | "tags";

const HEAD = 64 * 1024;

/** dotdrop renders what `file` calls text: no odd control character, and no SVG. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const NOT_TEXT = /[\x00-\x06\x0e-\x19\x1c-\x1f\x7f]|^(?:<\?xml[\s\S]{0,4096}?)?<svg/;

export function natureOf(bytes: Buffer): Nature {
  const text = bytes.toString("latin1");
  const nature = /\{[{%#]@@/.test(text) ? "tags" : text.includes("\r") ? "line-ends" : "fixed";
  return nature === "fixed" || NOT_TEXT.test(text.slice(0, HEAD)) ? "fixed" : nature;
}

let head: Buffer | undefined;

/** Reads only the start of a large binary. Whoever needs an unreadable file reports it. */
export function natureOfFile(path: Path): Nature {
  head ??= Buffer.allocUnsafe(HEAD);
  try {
    const descriptor = openSync(expand(path), "r");
    try {
      const size = readSync(descriptor, head);
      if (size < HEAD) return natureOf(head.subarray(0, size));
      return head.includes(0) ? "fixed" : natureOf(readBytes(path));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return "fixed";
  }
}

/** An early look at an entry's content. A fault is left for the survey to report. */
export async function bytesOf(
  { origin, source }: Pick<Entry, "origin" | "source">,
  limit?: number,
): Promise<Buffer | undefined> {
  try {
    return origin.type === "generated" ? await origin.render() : readBytes(source ?? "", limit);
  } catch {
    return undefined;
  }
}
