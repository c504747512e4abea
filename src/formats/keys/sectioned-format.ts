import { canonicalList } from "./canonical.js";
import type { Changes, Leaf } from "./changes.js";
import { checkedFormat, type Parsed } from "./checked-format.js";
import type { KeyFormat } from "./format.js";
import { idOf } from "./key-paths.js";
import { indentBefore, indentOfLine, lineEnd, lineStart, nextLine } from "./positions.js";
import {
  addToSections,
  type Entry,
  type EntryStyle,
  removeEntries,
  type Section,
  type SectionedFile,
  separatorOf,
  styleOf,
  withoutLeadingBlanks,
} from "./sections.js";
import { insert, reindent, type Splice, unpadded } from "./splices.js";

export interface ValuedEntry extends Entry {
  /** The canonical value of this one occurrence. */
  readonly value: string;
}

/** What sets INI and git's config apart. */
export interface Dialect {
  parse(text: string): Section<ValuedEntry>[];
  /** Whether the indentation of a value's further lines is part of the value. */
  readonly keepsIndent: boolean;
  /** What a key without a value has to be given where a comment follows it. */
  readonly bareValue?: string;
}

/** All occurrences of a key are one setting. */
interface Key extends Leaf {
  readonly entries: readonly ValuedEntry[];
  readonly section: Section;
}

interface File extends Parsed<Key>, SectionedFile {
  readonly keys: ReadonlyMap<string, Key>;
}

export function sectionedFormat(dialect: Dialect): KeyFormat {
  return checkedFormat<Key, File>({
    nests: false,
    parse: (text) => fileOf(text, dialect.parse(text)),
    steps: [
      (target, from, { toWrite }) => new Writer(dialect, target, from).write(toWrite),
      removeKeys,
    ],
  });
}

function fileOf(text: string, sections: readonly Section<ValuedEntry>[]): File {
  const found = new Map<string, { section: Section; first: Entry; entries: ValuedEntry[] }>();
  for (const section of sections) {
    for (const entry of section.entries) {
      const key = found.get(idOf(entry.path)) ?? { section, first: entry, entries: [] };
      key.entries.push(entry);
      found.set(idOf(entry.path), key);
    }
  }
  const keys = new Map<string, Key>();
  for (const [id, { section, first, entries }] of found) {
    const values = entries.map((entry) => entry.value);
    const value = values.length === 1 ? values.join("") : canonicalList(values);
    const written = entries.map((entry) => text.slice(entry.valueStart, entry.end)).join("\n");
    keys.set(id, { path: first.path, start: first.start, value, written, entries, section });
  }
  return { text, sections, keys, leaves: [...keys.values()] };
}

function removeKeys(target: File, from: File, { isRemoved }: Changes<Key>): Splice[] {
  const cuts = removeEntries(target, from, (entry) => isRemoved(entry.path));
  return withoutLeadingBlanks(target.text, cuts);
}

/** Whether the key's line has nothing after the separator. */
function startsEmpty(text: string, entry: Entry): boolean {
  return entry.valueStart === entry.end || entry.valueStart === lineEnd(text, entry.keyEnd);
}

class Writer {
  readonly #splices: Splice[] = [];
  readonly #surplus = new Set<Entry>();

  constructor(
    private readonly dialect: Dialect,
    private readonly target: File,
    private readonly from: File,
  ) {}

  write(keys: readonly Key[]): Splice[] {
    const { target, from } = this;
    const sections = new Map(target.sections.map((section) => [idOf(section.path), section]));
    const lines = new Map<Section, string>();
    const created = new Map<string, string>();
    for (const key of keys) {
      const old = target.keys.get(idOf(key.path));
      const id = idOf(key.section.path);
      const section = sections.get(id);
      if (old) this.#replace(old, key);
      else if (section) {
        lines.set(section, (lines.get(section) ?? "") + this.#lines(key.entries, section));
      } else {
        const header = from.text.slice(key.section.header?.start, key.section.header?.end);
        created.set(id, (created.get(id) ?? `${header}\n`) + this.#lines(key.entries));
      }
    }
    // A section that gains a key keeps its header, even if it loses all others.
    const grown = [...lines.keys()].map(({ path }) => ({ path, entries: [] }));
    const keeping = { ...from, sections: [...from.sections, ...grown] };
    return [
      ...this.#splices,
      ...removeEntries(target, keeping, (entry) => this.#surplus.has(entry)),
      ...addToSections(target, lines, [...created.values()], from),
    ];
  }

  /** Occurrences that both have at the start or at the end stay, with their comments. */
  #replace(old: Key, key: Key): void {
    const { text } = this.target;
    const [ours, theirs] = [[...old.entries], [...key.entries]];
    let above: Entry | undefined;
    while (ours[0] && ours[0].value === theirs[0]?.value) {
      above = ours.shift();
      theirs.shift();
    }
    while (ours[0] && ours.at(-1)?.value === theirs.at(-1)?.value) {
      ours.pop();
      theirs.pop();
    }
    for (const entry of ours) {
      const other = theirs.shift();
      if (!other) this.#surplus.add(entry);
      else if (other.value !== entry.value) this.#splices.push(this.#replaceValue(entry, other));
      above = entry;
    }
    if (theirs.length === 0) return;
    const lines = this.#lines(theirs, old.section);
    if (above) this.#splices.push(insert(nextLine(text, above.end), lines));
    else if (indentBefore(text, old.start) === undefined) {
      this.#splices.push(insert(old.start, `\n${lines}`));
    } else this.#splices.push(insert(lineStart(text, old.start), lines));
  }

  #replaceValue(entry: Entry, other: Entry): Splice {
    const { text } = this.target;
    const [ours, theirs] = [separatorOf(text, entry), separatorOf(this.from.text, other)];
    const span = { start: entry.keyEnd, end: entry.end };
    if (theirs === "") {
      const hasComment = text.slice(entry.end, lineEnd(text, entry.end)).trim() !== "";
      const { bareValue } = this.dialect;
      return { ...span, text: hasComment && bareValue ? ours + bareValue : "" };
    }
    // The space after the sign comes and goes with the value, as in `key =` and `key = value`.
    const [wasEmpty, isEmpty] = [startsEmpty(text, entry), startsEmpty(this.from.text, other)];
    let separator = ours;
    if (ours === "" || ((wasEmpty || isEmpty) && ours.trimEnd() === theirs.trimEnd())) {
      separator = theirs;
    } else if (wasEmpty && !isEmpty && /^\s+\S$/.test(ours)) separator = `${ours} `;
    return { ...span, text: separator + this.#value(other, indentOfLine(text, entry.start)) };
  }

  #value(entry: Entry, indent: string): string {
    const { text } = this.from;
    const value = text.slice(entry.valueStart, entry.end);
    if (this.dialect.keepsIndent) return value;
    return reindent(value, indentOfLine(text, entry.start), indent);
  }

  #lines(entries: readonly Entry[], section?: Section): string {
    const { text } = this.from;
    const near = styleOf(this.target.text, section ? [section] : []);
    const far = styleOf(this.target.text, this.target.sections);
    const lines = entries.map((entry) => {
      const own = separatorOf(text, entry);
      const { indent, separator }: EntryStyle = {
        indent: near.indent ?? far.indent ?? indentBefore(text, entry.start) ?? "",
        separator: own && (near.separator ?? far.separator ?? unpadded(own)),
      };
      const key = text.slice(entry.start, entry.keyEnd);
      const sign = startsEmpty(text, entry) ? separator.trimEnd() : separator;
      return `${indent}${key}${sign}${this.#value(entry, indent)}\n`;
    });
    return lines.join("");
  }
}
