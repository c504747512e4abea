import { BraceEditor, HASH_COMMENTS, memberIndent } from "./braces.js";
import { byId, type Changes } from "./changes.js";
import type { KeyPath } from "./format.js";
import { idOf, parentIds, parentsOf, startsWith } from "./key-paths.js";
import { indentOfLine, type Span } from "./positions.js";
import { addToSections, cutSection, type EntryStyle, type Section, styleOf } from "./sections.js";
import { reindent, type Splice } from "./splices.js";
import { printInline, type TomlFile, type TomlLeaf } from "./toml-read.js";
import type { TomlEntry, TomlSection } from "./toml-scan.js";

export function writeToml(target: TomlFile, from: TomlFile, changes: Changes<TomlLeaf>): Splice[] {
  return changes.toWrite.length === 0 ? [] : new Writer(target, from).write(changes.toWrite);
}

class Writer {
  readonly #entries = new Map<string, TomlEntry>();
  readonly #tables: ReadonlyMap<string, TomlSection>;
  /** The tables that have a header below them, and so cannot be extended with dotted keys. */
  readonly #aboveHeaders: ReadonlySet<string>;

  readonly #lines = new Map<Section, string>();
  readonly #created = new Map<string, string>();

  constructor(
    private readonly target: TomlFile,
    private readonly from: TomlFile,
  ) {
    const add = (entry: TomlEntry): void => {
      this.#entries.set(idOf(entry.path), entry);
      entry.mapping?.members.forEach(add);
    };
    for (const { entries } of target.tables) entries.forEach(add);
    this.#tables = new Map(target.tables.map((table) => [idOf(table.path), table]));
    this.#aboveHeaders = parentIds(target.sections);
  }

  write(leaves: readonly TomlLeaf[]): Splice[] {
    const { target, from } = this;
    const old = byId(target.leaves);
    const inline = new Map<TomlEntry, TomlLeaf[]>();
    const splices: Splice[] = [];
    for (const leaf of leaves) {
      const id = idOf(leaf.path);
      const entry = this.#entries.get(id);
      const blocks = old.get(id)?.blocks;
      const holder = parentsOf(leaf.path)
        .map((parent) => this.#entries.get(idOf(parent)))
        .find(Boolean);
      if (entry) {
        const text = this.#value(leaf, indentOfLine(target.text, entry.start));
        splices.push({ start: entry.valueStart, end: entry.end, text });
      } else if (holder) inline.set(holder, [...(inline.get(holder) ?? []), leaf]);
      else if (blocks) splices.push(...this.#replaceBlocks(blocks, leaf));
      else this.#add(leaf);
    }
    return [
      ...splices,
      ...[...inline].flatMap(([holder, added]) => this.#addInline(holder, added)),
      ...addToSections(target, this.#lines, [...this.#created.values()], from),
    ];
  }

  #value(leaf: TomlLeaf, indent: string): string {
    if (!leaf.entry) return printInline(leaf.data);
    // In a string over several lines, the indentation is part of the value.
    if (/"""|'''/.test(leaf.written)) return leaf.written;
    return reindent(leaf.written, indentOfLine(this.from.text, leaf.start), indent);
  }

  #replaceBlocks(blocks: readonly Span[], leaf: TomlLeaf): Splice[] {
    const parts = leaf.blocks.map(({ start, end }) => this.from.text.slice(start, end));
    return blocks.map((block, index) => {
      const text = parts.slice(index, block === blocks.at(-1) ? undefined : index + 1).join("\n\n");
      return text === "" ? cutSection(this.target.text, block) : { ...block, text };
    });
  }

  /** Adds keys to an inline table, or makes one out of another value. */
  #addInline(holder: TomlEntry, leaves: readonly TomlLeaf[]): Splice[] {
    const { text } = this.target;
    const { mapping } = holder;
    const indent = mapping && memberIndent(text, mapping, "  ");
    const { separator } = this.#style({ path: [], entries: [...(mapping?.members ?? [])] });
    const members = leaves.map((leaf) => {
      const key = leaf.keys.slice(holder.path.length).join(".");
      return key + separator + this.#value(leaf, indent ?? indentOfLine(text, holder.start));
    });
    if (!mapping) {
      return [{ start: holder.valueStart, end: holder.end, text: `{ ${members.join(", ")} }` }];
    }
    const gap = separator.endsWith(" ") ? " " : "";
    return new BraceEditor(text, HASH_COMMENTS).append(mapping, members, { indent, gap, pad: gap });
  }

  #add(leaf: TomlLeaf): void {
    if (!leaf.entry) {
      const parts = leaf.blocks.map(({ start, end }) => this.from.text.slice(start, end));
      this.#created.set(idOf(leaf.path), `${parts.join("\n\n")}\n`);
      return;
    }
    const home = this.#homeOf(leaf);
    const id = idOf(home);
    const table = this.#tables.get(id);
    const { indent, separator } = this.#style(table);
    const key = leaf.keys.slice(home.length).join(".");
    const line = `${indent}${key}${separator}${this.#value(leaf, indent)}\n`;
    if (table) this.#lines.set(table, (this.#lines.get(table) ?? "") + line);
    else {
      const header = `[${leaf.keys.slice(0, home.length).join(".")}]\n`;
      this.#created.set(id, (this.#created.get(id) ?? header) + line);
    }
  }

  /** The header that a new key goes under: the one that `from` uses, where TOML allows that. */
  #homeOf({ path, section }: TomlLeaf): KeyPath {
    const nearest = parentsOf(path).find((parent) => this.#tables.has(idOf(parent))) ?? [];
    const below = path.slice(0, nearest.length + 1);
    const entries = this.#tables.get(idOf(nearest))?.entries ?? [];
    if (entries.some((entry) => startsWith(entry.path, below))) return nearest;
    let depth = Math.max(nearest.length, section.path.length);
    while (depth < path.length - 1 && this.#aboveHeaders.has(idOf(path.slice(0, depth + 1))))
      depth++;
    return path.slice(0, depth);
  }

  #style(table: Section | undefined): EntryStyle {
    const { text, sections } = this.target;
    const near = styleOf(text, table ? [table] : []);
    const far = styleOf(text, sections);
    const isTop = table !== undefined && !table.header;
    return {
      indent: near.indent ?? (isTop ? "" : (far.indent ?? "")),
      separator: near.separator ?? far.separator ?? " = ",
    };
  }
}
