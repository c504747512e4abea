import { FormatError, type KeyFormat, type KeyPath } from "./format.js";
import { lineEnd, nextLine, type Span } from "./positions.js";
import { sectionedFormat, type ValuedEntry } from "./sectioned-format.js";
import type { Section } from "./sections.js";

/**
 * The common dialects of INI. They disagree on quotes and on comments after a value, so both count
 * as part of the value.
 */
export const ini: KeyFormat = sectionedFormat({ parse: parseIni, keepsIndent: false });

/** A line without the white space around it. */
interface Line extends Span {
  readonly content: string;
  readonly indent: number;
}

const COMMENT = /^[#;]/;
const HEADER = /^\[(.*?)\](?=\s*(?:[#;].*)?$)|^\[([^\]]*)\](?!\[)/;
/** KDE locks a file or a group with `[$i]`, which is no part of a name. */
const MARKER = /^\$[a-z]+$/;
/** A colon before an equals sign separates only if a space follows: npm has `@scope:registry=`. */
const SEPARATOR = /[ \t]*(?:=|:(?=[ \t]|[^=]*$))[ \t]*/;
/** Neither `name>=1`, `name==1` nor `command --option=1` looks like a key. */
const KEY_OR_HEADER = /^(?!.* -.*=)\w[\w \t.:/*@$[\]-]*=(?!=)|^\w[\w .:-]* = |^\[[^\]"',]+\]$/;

function parseIni(text: string): Section<ValuedEntry>[] {
  const lines = linesOf(text);
  let section: Section<ValuedEntry> = { path: [], entries: [] };
  const sections = [section];
  let next = 0;
  for (const [index, line] of lines.entries()) {
    if (index < next || line.content === "" || COMMENT.test(line.content)) continue;
    if (line.content.startsWith("[")) {
      const match = HEADER.exec(line.content);
      if (!match) throw new FormatError("the section header is not closed", index + 1);
      const path = (match[1] ?? match[2] ?? "").split("][").filter((name) => !MARKER.test(name));
      if (path.length === 0) continue;
      const header = { start: line.start, end: line.start + match[0].length };
      section = { path, header, entries: [] };
      sections.push(section);
    } else {
      next = endOfValue(lines, index, line);
      section.entries.push(entryOf(text, section.path, line, lines.slice(index + 1, next)));
    }
  }
  return sections;
}

function linesOf(text: string): Line[] {
  const lines: Line[] = [];
  for (let at = 0; at < text.length; at = nextLine(text, at)) {
    const whole = text.slice(at, lineEnd(text, at));
    const content = whole.trim();
    const indent = whole.length - whole.trimStart().length;
    lines.push({ start: at + indent, end: at + indent + content.length, content, indent });
  }
  return lines;
}

/** The value on a key's own line, if the key has a separator. */
function firstValue({ content }: Line): string | undefined {
  const separator = SEPARATOR.exec(content);
  return separator ? content.slice(separator.index + separator[0].length) : undefined;
}

/** The index of the line after the last that belongs to the key at `index`. */
function endOfValue(lines: readonly Line[], index: number, key: Line): number {
  const value = firstValue(key);
  let end = index + 1;
  if (value === undefined) return end;
  // Samba's keys are indented at will, so a deeper line that looks like a key is one, unless the
  // value is a list of such lines, as Python's tools have them.
  let isList = value === "" || (key.indent === 0 && value.includes("="));
  let last = key;
  let isAdjacent = true;
  for (let at = end; at < lines.length; at++) {
    const line = lines[at];
    if (!line?.content) isAdjacent = false;
    if (!line?.content || COMMENT.test(line.content)) continue;
    const looksNew = KEY_OR_HEADER.test(line.content);
    const isDeeper = line.indent > key.indent;
    // A backslash that ends a Windows path continues nothing.
    const isJoined =
      isAdjacent &&
      /(?<!\\)\\$/.test(last.content) &&
      (isDeeper || !looksNew || /\s\\$/.test(last.content));
    if (!isJoined && !(isDeeper && (isList || !looksNew))) break;
    isList ||= !isJoined;
    last = line;
    isAdjacent = true;
    end = at + 1;
  }
  return end;
}

function entryOf(text: string, parent: KeyPath, line: Line, further: readonly Line[]): ValuedEntry {
  const { start, content } = line;
  const separator = SEPARATOR.exec(content);
  const name = content.slice(0, separator?.index);
  const path = [...parent, name];
  const keyEnd = start + name.length;
  if (!separator) return { path, start, keyEnd, valueStart: keyEnd, end: keyEnd, value: "null" };

  const first = firstValue(line) ?? "";
  const valueStart = first === "" ? lineEnd(text, start) : line.end - first.length;
  const end = further.at(-1)?.end ?? valueStart + first.length;
  const rest = further.map((it) => it.content).filter((it) => !COMMENT.test(it));
  return {
    path,
    start,
    keyEnd,
    valueStart,
    end,
    value: JSON.stringify([first, ...rest].join("\n")),
  };
}
