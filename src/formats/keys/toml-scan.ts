import { parse } from "smol-toml";
import { type Braces, HASH_COMMENTS } from "./braces.js";
import { FormatError, type KeyPath } from "./format.js";
import { afterSpaces, lineNumber, matchAt } from "./positions.js";
import type { Entry, Section } from "./sections.js";

export interface TomlEntry extends Entry {
  /** Each name of the path as the file has it, with its quotes. */
  readonly keys: readonly string[];
  /** The value, if it is an inline table. */
  readonly mapping?: Braces<TomlEntry>;
}

export interface TomlSection extends Section<TomlEntry> {
  readonly keys: readonly string[];
  /** Whether the header has double brackets. */
  readonly isArrayItem: boolean;
}

type Named = Pick<TomlEntry, "path" | "keys">;

const KEY = /"(?:[^"\\]|\\.)*"|'[^']*'|[^\s.=\]]+/y;
const STRING = /"""(?:[^\\]|\\.)*?"{3,5}|'''.*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'/sy;
/** A space can stand between a date and a time. */
const WORD = /[^\s,\]}#]+(?: \d\d:[^\s,\]}#]+)?/y;

/** Where the headers, keys and values are, which smol-toml does not tell. The text must be valid. */
export function scanToml(text: string): TomlSection[] {
  let section: TomlSection = { path: [], keys: [], isArrayItem: false, entries: [] };
  const sections = [section];
  for (let at = skip(text, 0); at < text.length; ) {
    if (text[at] === "[") {
      const brackets = text[at + 1] === "[" ? 2 : 1;
      const { path, keys, end } = keyAt(text, at + brackets, { path: [], keys: [] });
      const header = { start: at, end: afterSpaces(text, end) + brackets };
      section = { path, keys, header, isArrayItem: brackets === 2, entries: [] };
      sections.push(section);
      at = skip(text, header.end);
    } else {
      const entry = entryAt(text, at, section);
      section.entries.push(entry);
      at = skip(text, entry.end);
    }
  }
  return sections;
}

/** Passes white space, comments and commas. */
function skip(text: string, at: number): number {
  const next = at + matchAt(HASH_COMMENTS.any, text, at).length;
  return text[next] === "," ? skip(text, next + 1) : next;
}

function keyAt(text: string, at: number, parent: Named): Named & { end: number } {
  const start = afterSpaces(text, at);
  const key = matchAt(KEY, text, start);
  const end = start + key.length;
  const name = /^["']/.test(key) ? String(parse(`name = ${key}`).name) : key;
  const path: KeyPath = [...parent.path, name];
  const named = { path, keys: [...parent.keys, key], end };
  const next = afterSpaces(text, end);
  return text[next] === "." ? keyAt(text, next + 1, named) : named;
}

function entryAt(text: string, start: number, parent: Named): TomlEntry {
  const { path, keys, end: keyEnd } = keyAt(text, start, parent);
  const valueStart = afterSpaces(text, afterSpaces(text, keyEnd) + 1);
  return { path, keys, start, keyEnd, valueStart, ...valueAt(text, valueStart, { path, keys }) };
}

function valueAt(text: string, start: number, owner: Named): Pick<TomlEntry, "end" | "mapping"> {
  if (text[start] === "[") {
    let at = skip(text, start + 1);
    while (text[at] !== "]") at = skip(text, valueAt(text, at, owner).end);
    return { end: at + 1 };
  }
  if (text[start] === "{") {
    const members: TomlEntry[] = [];
    let at = skip(text, start + 1);
    while (text[at] !== "}") {
      const member = entryAt(text, at, owner);
      members.push(member);
      at = skip(text, member.end);
    }
    return { end: at + 1, mapping: { start, end: at + 1, members } };
  }
  const token = matchAt(STRING, text, start) || matchAt(WORD, text, start);
  if (token === "") throw new FormatError("a value is missing", lineNumber(text, start));
  return { end: start + token.length };
}
