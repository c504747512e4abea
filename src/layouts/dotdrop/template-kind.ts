import type { Entry } from "../../model/entry.js";
import type { Path } from "../../model/paths.js";
import { readBytes, readStart } from "../../system/read.js";

/** What rendering would do to a file: nothing, change only its line ends, or act on its tags. */
export type TemplateKind = "fixed" | "line-ends" | "tags";

const HEAD = 64 * 1024;

/** dotdrop renders what `file` calls text: no odd control character, and no SVG. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const NOT_TEXT = /[\x00-\x06\x0e-\x19\x1c-\x1f\x7f]|^(?:<\?xml[\s\S]{0,4096}?)?<svg/;

export function detectTemplateKind(bytes: Buffer): TemplateKind {
  const text = bytes.toString("latin1");
  const kind = /\{[{%#]@@/.test(text) ? "tags" : text.includes("\r") ? "line-ends" : "fixed";
  return kind === "fixed" || NOT_TEXT.test(text.slice(0, HEAD)) ? "fixed" : kind;
}

/**
 * Reads only the start of a large binary. An unreadable file is reported later, by the code that
 * needs it.
 */
export function readTemplateKind(path: Path): TemplateKind {
  try {
    const head = readStart(path, HEAD);
    if (head.length < HEAD) return detectTemplateKind(head);
    return head.includes(0) ? "fixed" : detectTemplateKind(readBytes(path));
  } catch {
    return "fixed";
  }
}

/**
 * Reads an entry's content early. On an error it returns nothing, and the status reports the error.
 */
export async function tryLoadBytes(
  { origin, source }: Pick<Entry, "origin" | "source">,
  limit?: number,
): Promise<Buffer | undefined> {
  try {
    if (origin.type === "generated") return await origin.render();
    return source ? readBytes(source, limit) : undefined;
  } catch {
    return undefined;
  }
}
