import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { suggest } from "../../model/suggest.js";
import { type Fail, type Literal, parseLiteral, quote } from "./literal.js";

/** `allow_secret` is dot's own key. jbernard/dotfiles ignores keys that it does not know. */
const COLLECTIONS = ["ignore", "externals", "packages", "allow_secret"] as const;
export type Collection = (typeof COLLECTIONS)[number];
export type List = Exclude<Collection, "externals">;

const KEYS = ["repository", "prefix", ...COLLECTIONS];

/** The `[dotfiles]` section of one `.dotfilesrc`. */
export interface Rc extends Partial<Record<Collection, Literal>> {
  prefix?: string;
  /** Where the section's first key would go. */
  sectionStart?: number;
  readonly warnings: string[];
}

export function parseRc(text: string, file: Path): Rc {
  const where = (offset: number): string =>
    `${file}, line ${text.slice(0, offset).split("\n").length}`;
  const fail: Fail = (offset, expected) => {
    throw new DotError(
      "bad-config",
      `${where(offset)}: expected ${expected}`,
      "write values as plain literals, such as ignore = ['.git', '*.swp']; nothing is evaluated",
    );
  };
  const lineEnd = (offset: number): number =>
    (text.indexOf("\n", offset) + 1 || text.length + 1) - 1;

  const rc: Rc = { warnings: [] };
  let section = "";
  for (let at = 0; at < text.length; at = lineEnd(at) + 1) {
    const line = text.slice(at, lineEnd(at));
    const header = /^\s*\[([^\]]+)\]/.exec(line)?.[1];
    section = header ?? section;
    if (header === "dotfiles") rc.sectionStart = lineEnd(at);
    if (header || /^\s*(?:[#;]|$)/.test(line)) continue;
    if (section === "") fail(at, "[dotfiles] before the first key");
    if (section !== "dotfiles" && section !== "DEFAULT") continue;

    const [lead, name = ""] = /^\s*([^=:]+?)\s*[=:]\s*/.exec(line) ?? fail(at, "key = value");
    const key = name.toLowerCase();
    const collection = COLLECTIONS.find((known) => known === key);
    if (collection) {
      const literal = parseLiteral(text, valueStart(text, at + lead.length), fail);
      const odd = literal.items.find(
        ({ value }) => (value === undefined) === (key === "externals"),
      );
      if (odd) fail(odd.start, key === "externals" ? "{'name': 'path'}" : "a list of names");
      rc[collection] = literal;
      at = literal.end;
      if (!/^\s*,?\s*(?:[#;]|$)/.test(text.slice(at, lineEnd(at)))) fail(at, "the end of the line");
    } else if (key === "prefix") {
      rc.prefix = line
        .slice(lead.length)
        .replace(/\s+;.*/, "")
        .trim()
        .replaceAll("%%", "%");
    } else if (!KEYS.includes(key)) {
      const close = suggest(key, KEYS);
      rc.warnings.push(
        `${where(at)}: unknown key "${name}"${close ? `; did you mean "${close}"?` : ""}`,
      );
      at = endOfValue(text, at);
    }
  }
  return rc;
}

/** Adds a name to a list in the text, in the style of the list's other items. */
export function withItem(text: string, file: Path, list: List, name: string): string {
  const rc = parseRc(text, file);
  const literal = rc[list];
  const insert = (at: number, added: string): string => text.slice(0, at) + added + text.slice(at);
  if (literal === undefined) {
    const ended = text.replace(/(?<=[^\n])$/, "\n");
    if (rc.sectionStart === undefined) return `${ended}[dotfiles]\n${list} = [${quote(name)}]\n`;
    // The new key is indented like the next one. Otherwise the next key would become part of its
    // value.
    const indent = /^([^\S\n]*)[^\s#;]/m.exec(text.slice(rc.sectionStart))?.[1] ?? "";
    return insert(rc.sectionStart, `\n${indent}${list} = [${quote(name)}]`);
  }
  const last = literal.items.at(-1);
  if (literal.start === literal.end) return insert(literal.start, `[${quote(name)}]`);
  if (last === undefined) return insert(literal.start + 1, `${quote(name)},`);
  if (literal.items.some(({ key }) => key === name)) return text;
  const gap = /\n[^\S\n]*$/.exec(text.slice(literal.start, last.start))?.[0];
  if (gap === undefined) return insert(last.end, `, ${quote(name)}`);
  return insert(last.start, `${quote(name)},${gap}`);
}

/** The text without a name in a list or dictionary. */
export function withoutItem(
  text: string,
  file: Path,
  list: Collection,
  matches: (key: string) => boolean,
): string {
  const literal = parseRc(text, file)[list];
  const item = literal?.items.find(({ key }) => matches(key));
  if (literal === undefined || item === undefined) return text;
  const after = text.slice(item.end, literal.end).replace(/^((?:\s|[#;].*\n)*),[^\S\n]*/, "$1");
  const before = text.slice(0, item.start);
  const joined = (after.startsWith("\n") ? before.replace(/\n?[^\S\n]*$/, "") : before) + after;
  return withoutItem(joined + text.slice(literal.end), file, list, matches);
}

/** A bracket may open on the line after its key. */
function valueStart(text: string, offset: number): number {
  return offset + (/^\s+(?=[[({])(?!\[\w+\])/.exec(text.slice(offset))?.[0].length ?? 0);
}

/** A value goes on over the lines that are indented deeper than its key. */
function endOfValue(text: string, keyLine: number): number {
  return keyLine + (/^([^\S\n]*).*(?:\n\1[^\S\n].*)*/.exec(text.slice(keyLine))?.[0].length ?? 0);
}
