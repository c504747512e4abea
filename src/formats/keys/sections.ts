import type { KeyPath } from "./format.js";
import { idOf } from "./key-paths.js";
import {
  beforeSpaces,
  contentEnd,
  indentBefore,
  isBlankLine,
  lineEnd,
  lineStart,
  matchAt,
  nextLine,
  type Span,
} from "./positions.js";
import { cut, cutLines, insert, type Splice, unpadded } from "./splices.js";

/** A key and its value, without a comment that follows. */
export interface Entry extends Span {
  readonly path: KeyPath;
  readonly keyEnd: number;
  readonly valueStart: number;
}

/** A header and the entries below it, in INI, git's config or TOML. */
export interface Section<E extends Entry = Entry> {
  readonly path: KeyPath;
  /** The entries before the first header have none. */
  readonly header?: Span;
  readonly entries: E[];
}

export interface SectionedFile<S extends Section = Section> {
  readonly text: string;
  /** The first is the one without a header, even if it has no entries. */
  readonly sections: readonly S[];
}

export interface EntryStyle {
  readonly indent: string;
  readonly separator: string;
}

export function separatorOf(text: string, entry: Entry): string {
  return text.slice(entry.keyEnd, entry.valueStart);
}

/** How the last entries of these sections are written, as far as they show it. */
export function styleOf(text: string, sections: readonly Section[]): Partial<EntryStyle> {
  const last = (fits: (entry: Entry) => boolean): Entry | undefined =>
    sections.findLast(({ entries }) => entries.some(fits))?.entries.findLast(fits);
  const indented = last((entry) => indentBefore(text, entry.start) !== undefined);
  const valued = last((entry) => entry.valueStart < lineEnd(text, entry.keyEnd));
  return {
    indent: indented && indentBefore(text, indented.start),
    separator: valued && unpadded(separatorOf(text, valued)),
  };
}

/** Adds whole lines to the ends of sections, and new sections to the end of the file. */
export function addToSections(
  file: SectionedFile,
  lines: ReadonlyMap<Section, string>,
  newSections: readonly string[],
  from: SectionedFile,
): Splice[] {
  const { text } = file;
  const blank = (isSpaced(file) ?? isSpaced(from) ?? true) ? "\n" : "";
  const firstHeader = file.sections[1]?.header;
  const splices = [...lines].map(([section, added]) => {
    const last = section.entries.at(-1) ?? section.header;
    if (last) return insert(nextLine(text, last.end), added);
    if (!firstHeader) return insert(contentEnd(text), added);
    // Comments that open the file are about all of it, so they stay on top.
    const at = aboveComments(text, firstHeader.start) || lineStart(text, firstHeader.start);
    return insert(at, added + blank);
  });
  if (newSections.length === 0) return splices;
  const lead = contentEnd(text) > 0 || lines.size > 0 ? blank : "";
  return [...splices, insert(contentEnd(text), lead + newSections.join(blank))];
}

/** Whether a blank line parts the sections. One section does not tell. */
function isSpaced({ text, sections }: SectionedFile): boolean | undefined {
  if (sections.length < 3) return undefined;
  return sections.slice(2).some(({ header }) => {
    const start = aboveComments(text, header?.start ?? 0);
    return isBlankLine(text, lineStart(text, start - 1));
  });
}

/** The start of the comment lines directly above this line. */
function aboveComments(text: string, at: number): number {
  let start = lineStart(text, at);
  while (start > 0 && matchAt(/[ \t]*[#;]/y, text, lineStart(text, start - 1))) {
    start = lineStart(text, start - 1);
  }
  return start;
}

/** Removes entries, and the header of a section that loses its last, unless `from` has it empty. */
export function removeEntries(
  file: SectionedFile,
  from: SectionedFile,
  isRemoved: (entry: Entry) => boolean,
): Splice[] {
  const { text, sections } = file;
  const kept = new Set(from.sections.filter((it) => !it.entries.length).map((it) => idOf(it.path)));
  return sections.flatMap(({ path, header, entries }) => {
    const removed = entries.filter(isRemoved);
    const splices = removed.map((entry) =>
      indentBefore(text, entry.start) === undefined
        ? cut(beforeSpaces(text, entry.start), lineEnd(text, entry.end))
        : cutLines(text, entry),
    );
    const last = removed.at(-1);
    if (!last || removed.length < entries.length) return splices;
    if (header) return kept.has(idOf(path)) ? splices : [...splices, cutSection(text, header)];
    const below = nextLine(text, last.end);
    const parts = sections.length > 1 && isBlankLine(text, below);
    return parts ? [...splices, cut(below, nextLine(text, below))] : splices;
  });
}

/** Cuts the lines of a span that starts with a header, and the blank line that sets it off. */
export function cutSection(text: string, span: Span): Splice {
  const { start, end } = cutLines(text, span);
  const above = lineStart(text, Math.max(0, start - 1));
  return cut(isBlankLine(text, above) ? above : start, end);
}

/** These cuts, and one for the blank lines that they would leave above the first line. */
export function withoutLeadingBlanks(text: string, cuts: readonly Splice[]): Splice[] {
  let end = 0;
  for (const splice of cuts.toSorted((a, b) => a.start - b.start)) {
    if (splice.start > end || splice.text !== "") break;
    end = Math.max(end, splice.end);
  }
  const blanks = end === 0 ? "" : matchAt(/\s*\n(?=[ \t]*\S)/y, text, end);
  return blanks === "" ? [...cuts] : [...cuts, cut(end, end + blanks.length)];
}
