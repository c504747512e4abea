import { parse, TomlError } from "smol-toml";
import { canonicalList, canonicalMapping, canonicalScalar } from "./canonical.js";
import type { Parsed } from "./checked-format.js";
import type { SpelledLeaf } from "./drafts.js";
import { EMPTY_MAPPING, FormatError, type KeyPath } from "./format.js";
import { idOf, parentIds, parentsOf } from "./key-paths.js";
import { lineEnd, type Span } from "./positions.js";
import type { SectionedFile } from "./sections.js";
import { scanToml, type TomlEntry, type TomlSection } from "./toml-scan.js";

export interface TomlLeaf extends SpelledLeaf {
  readonly data: unknown;
  readonly section: TomlSection;
  /** A setting that is written with headers has none. */
  readonly entry?: TomlEntry;
  /** The lines of an empty table or an array of tables, in more parts if other tables part them. */
  readonly blocks: readonly Span[];
}

export interface TomlFile extends Parsed<TomlLeaf>, SectionedFile<TomlSection> {
  /** The sections that are no part of an array of tables. */
  readonly tables: readonly TomlSection[];
}

export function parseToml(text: string): TomlFile {
  const top = dataOf(text);
  const sections = scanToml(text);
  const tables: TomlSection[] = [];
  const arrays = new Map<string, Span[]>();
  const found: Omit<TomlLeaf, "data" | "value" | "written">[] = [];
  const collect = (entry: TomlEntry, section: TomlSection): void => {
    const { path, keys, start, mapping } = entry;
    if (mapping?.members.length) for (const member of mapping.members) collect(member, section);
    else found.push({ path, keys, start, section, entry, blocks: [] });
  };

  let previous: Span[] | undefined;
  for (const section of sections) {
    const { path, keys, header, entries } = section;
    const start = header?.start ?? 0;
    const end = lineEnd(text, (entries.at(-1) ?? header)?.end ?? 0);
    let blocks = [path, ...parentsOf(path)].map((it) => arrays.get(idOf(it))).find(Boolean);
    if (blocks) {
      const joined = blocks === previous ? blocks.pop() : undefined;
      blocks.push({ start: joined?.start ?? start, end });
    } else if (section.isArrayItem) {
      blocks = [{ start, end }];
      arrays.set(idOf(path), blocks);
      found.push({ path, keys, start, section, blocks });
    } else {
      tables.push(section);
      for (const entry of entries) collect(entry, section);
      if (header && !entries.length) found.push({ path, keys, start, section, blocks: [header] });
    }
    previous = blocks;
  }

  const parents = parentIds(found);
  const leaves = found
    .filter(({ path }) => !parents.has(idOf(path)))
    .map((leaf): TomlLeaf => {
      const data = dataAt(top, leaf.path);
      const spans = leaf.entry ? [{ ...leaf.entry, start: leaf.entry.valueStart }] : leaf.blocks;
      const parts = spans.map(({ start, end }) => text.slice(start, end));
      const isEmptyTable = !leaf.entry && !leaf.section.isArrayItem;
      const written = isEmptyTable ? EMPTY_MAPPING : parts.join("\n\n");
      return { ...leaf, data, value: canonical(data), written };
    });
  return { text, sections, tables, leaves };
}

function dataOf(text: string): unknown {
  try {
    // A string over several lines has the same value with either line end.
    return parse(text.replaceAll("\r\n", "\n"), { integersAsBigInt: true });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [message = ""] = error.message.replace("Invalid TOML document: ", "").split("\n");
    throw new FormatError(message, error.line);
  }
}

function dataAt(top: unknown, path: KeyPath): unknown {
  return path.reduce((table, name) => Object.getOwnPropertyDescriptor(table, name)?.value, top);
}

function canonical(data: unknown): string {
  if (data instanceof Date) return data.toISOString();
  if (Array.isArray(data)) return canonicalList(data.map(canonical));
  if (typeof data !== "object" || data === null) return canonicalScalar(data);
  return canonicalMapping(Object.entries(data).map(([name, it]) => [name, canonical(it)]));
}

/** A value on one line, for a place where headers are not allowed. */
export function printInline(data: unknown): string {
  if (Array.isArray(data)) return `[${data.map(printInline).join(", ")}]`;
  if (typeof data === "number") return canonical(data).replace("Infinity", "inf").toLowerCase();
  if (typeof data !== "object" || data === null || data instanceof Date) return canonical(data);
  const members = Object.entries(data).map(
    ([name, it]) => `${/^[\w-]+$/.test(name) ? name : JSON.stringify(name)} = ${printInline(it)}`,
  );
  return members.length === 0 ? EMPTY_MAPPING : `{ ${members.join(", ")} }`;
}
