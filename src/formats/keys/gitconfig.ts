import { FormatError, type KeyFormat, type KeyPath } from "./format.js";
import { afterSpaces, lineEnd, lineNumber, matchAt } from "./positions.js";
import { sectionedFormat, type ValuedEntry } from "./sectioned-format.js";
import type { Section } from "./sections.js";

/** A key without a value is another spelling of `true`, and git allows no comment after it. */
const BARE_VALUE = "true";

export const gitconfig: KeyFormat = sectionedFormat({
  parse: parseGitconfig,
  keepsIndent: true,
  bareValue: BARE_VALUE,
});

const BLANKS_AND_COMMENTS = /(?:[ \t\r\n]+|[#;][^\n]*)*/y;
const HEADER = /\[([A-Za-z0-9.-]+)(?:[ \t]+"((?:[^"\\\n]|\\[^\n])*)")?\]/y;
const NAME = /[A-Za-z][A-Za-z0-9-]*/y;
const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  b: "\b",
  '"': '"',
  "\\": "\\",
};

function parseGitconfig(text: string): Section<ValuedEntry>[] {
  let section: Section<ValuedEntry> = { path: [], entries: [] };
  const sections = [section];
  const skip = (at: number): number => at + matchAt(BLANKS_AND_COMMENTS, text, at).length;
  for (let at = skip(0); at < text.length; ) {
    if (text[at] === "[") {
      HEADER.lastIndex = at;
      const [header, name, subsection] = HEADER.exec(text) ?? [];
      if (!header || !name) throw errorAt(text, at, "the section header is not valid");
      const end = at + header.length;
      section = { path: sectionPath(name, subsection), header: { start: at, end }, entries: [] };
      sections.push(section);
      at = skip(end);
    } else {
      const entry = entryAt(text, at, section.path);
      section.entries.push(entry);
      at = skip(entry.end);
    }
  }
  return sections;
}

/** In the old form `[section.sub]`, git lowers the case of the subsection too. */
function sectionPath(name: string, quoted: string | undefined): KeyPath {
  const [section = "", ...rest] = name.toLowerCase().split(".");
  if (quoted !== undefined) rest.push(quoted.replace(/\\(.)/g, "$1"));
  return rest.length > 0 ? [section, rest.join(".")] : [section];
}

function entryAt(text: string, start: number, parent: KeyPath): ValuedEntry {
  const name = matchAt(NAME, text, start);
  const keyEnd = start + name.length;
  const key = { path: [...parent, name.toLowerCase()], start, keyEnd };
  const sign = afterSpaces(text, keyEnd);
  if (name !== "" && sign === lineEnd(text, sign)) {
    return { ...key, valueStart: keyEnd, end: keyEnd, value: JSON.stringify(BARE_VALUE) };
  }
  if (name === "" || text[sign] !== "=") throw errorAt(text, start, "the key is not valid");
  const valueStart = afterSpaces(text, sign + 1);
  return { ...key, valueStart, ...valueAt(text, valueStart) };
}

function valueAt(text: string, start: number): { value: string; end: number } {
  let value = "";
  let spaces = "";
  let isQuoted = false;
  let end = start;
  let at = start;
  while (at < text.length && text[at] !== "\n") {
    const character = text.charAt(at++);
    if (!isQuoted && "#;".includes(character)) break;
    if (!isQuoted && " \t\r".includes(character)) {
      if (value !== "") spaces += character;
      continue;
    }
    value += spaces;
    spaces = "";
    if (character === '"') isQuoted = !isQuoted;
    else if (character !== "\\") value += character;
    else {
      const newline = matchAt(/\r?\n/y, text, at);
      const escaped = newline ? "" : ESCAPES[text.charAt(at)];
      if (escaped === undefined) throw errorAt(text, at, `\\${text[at]} is not a known escape`);
      value += escaped;
      at += newline.length || 1;
    }
    end = at;
  }
  if (isQuoted) throw errorAt(text, at, "the quote is not closed");
  return { value: JSON.stringify(value), end };
}

function errorAt(text: string, at: number, message: string): FormatError {
  return new FormatError(message, lineNumber(text, at));
}
