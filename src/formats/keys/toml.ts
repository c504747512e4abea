import { BraceEditor, HASH_COMMENTS } from "./braces.js";
import { byId, type Changes } from "./changes.js";
import { checkedFormat } from "./checked-format.js";
import type { KeyFormat, KeyPath } from "./format.js";
import { idOf, parentIds, parentsOf } from "./key-paths.js";
import { cutSection, removeEntries, withoutLeadingBlanks } from "./sections.js";
import type { Splice } from "./splices.js";
import { parseToml, type TomlFile, type TomlLeaf } from "./toml-read.js";
import type { TomlEntry } from "./toml-scan.js";
import { writeToml } from "./toml-write.js";

/** The last step writes a table that is to stay empty, but had no header of its own. */
export const toml: KeyFormat = checkedFormat({
  nests: true,
  parse: parseToml,
  steps: [makeRoom, writeToml, remove, writeToml],
});

/** Removes what is in the way of a new value and cannot be overwritten where it stands. */
function makeRoom(target: TomlFile, from: TomlFile, { toWrite }: Changes<TomlLeaf>): Splice[] {
  if (toWrite.length === 0) return [];
  const written = byId(toWrite);
  const parents = parentIds(toWrite);
  const isBelowWritten = (path: KeyPath): boolean =>
    parentsOf(path).some((parent) => written.has(idOf(parent)));

  const arrays = new Set(
    target.leaves
      .filter((leaf) => !leaf.entry && leaf.section.isArrayItem)
      .map((it) => idOf(it.path)),
  );
  const underHeaders = new Set(
    target.tables.flatMap((it) => it.entries.map(({ path }) => idOf(path))),
  );
  const isInTheWay = (path: KeyPath, isHeader: boolean): boolean => {
    const id = idOf(path);
    const leaf = written.get(id);
    if (isBelowWritten(path)) return true;
    // An array of tables keeps its headers, except inside an inline table, which allows none.
    if (!isHeader) return leaf?.section.isArrayItem === true && underHeaders.has(id);
    if (!arrays.has(id)) return leaf !== undefined;
    return leaf ? leaf.entry !== undefined || !leaf.section.isArrayItem : parents.has(id);
  };
  return cutAll(target, from, isInTheWay, (entry) => written.has(idOf(entry.path)));
}

function remove(target: TomlFile, from: TomlFile, { isRemoved }: Changes<TomlLeaf>): Splice[] {
  return cutAll(target, from, isRemoved, () => false);
}

function cutAll(
  target: TomlFile,
  from: TomlFile,
  isCut: (path: KeyPath, isHeader: boolean) => boolean,
  isOverwritten: (entry: TomlEntry) => boolean,
): Splice[] {
  const { text, tables } = target;
  const editor = new BraceEditor(text, HASH_COMMENTS);
  const spellings = new Map(from.leaves.map((leaf) => [idOf(leaf.path), leaf.written]));
  const inside = (entry: TomlEntry): Splice[] => {
    const { path, mapping } = entry;
    if (!mapping || isCut(path, false) || isOverwritten(entry)) return [];
    const removed = new Set(mapping.members.filter((member) => isCut(member.path, false)));
    const empty = /^\{\s*\}$/.exec(spellings.get(idOf(path)) ?? "")?.[0];
    return [...mapping.members.flatMap(inside), ...editor.remove(mapping, removed, empty)];
  };

  const headers = tables.flatMap(({ path, header }) => (header && isCut(path, true) ? header : []));
  const arrays = target.leaves.filter((it) => it.section.isArrayItem && isCut(it.path, true));
  return withoutLeadingBlanks(text, [
    ...tables.flatMap(({ entries }) => entries.flatMap(inside)),
    ...removeEntries({ text, sections: withArraysEmptied(target) }, from, (it) =>
      isCut(it.path, false),
    ),
    ...[...headers, ...arrays.flatMap((it) => it.blocks)].map((span) => cutSection(text, span)),
  ]);
}

/** The keys inside an array of tables are part of its value, so they are never removed singly. */
function withArraysEmptied({ sections, tables }: TomlFile): TomlFile["sections"] {
  const plain = new Set(tables);
  return sections.map((section) => (plain.has(section) ? section : { ...section, entries: [] }));
}
