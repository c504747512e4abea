import { BraceEditor, HASH_COMMENTS } from "./braces.js";
import type { Changes } from "./changes.js";
import { checkedFormat } from "./checked-format.js";
import type { KeyFormat, KeyPath } from "./format.js";
import { idOf } from "./key-paths.js";
import {
  afterSpaces,
  indentOfLine,
  isBlankLine,
  lineStart,
  matchAt,
  nextLine,
} from "./positions.js";
import { cut, cutLines, type Splice } from "./splices.js";
import {
  endsInBlockScalar,
  parseYaml,
  type YamlFile,
  type YamlLeaf,
  type YamlMapping,
  type YamlMember,
} from "./yaml-read.js";
import { writeYaml } from "./yaml-write.js";

/**
 * Anchored values are written first, since that may already give their aliases the right value. The
 * last step writes `{}` for a block that is to stay as an empty mapping.
 */
export const yaml: KeyFormat = checkedFormat({
  nests: true,
  parse: parseYaml,
  steps: [writeUnshared, write, remove, write],
});

function writeUnshared(target: YamlFile, from: YamlFile, { toWrite }: Changes<YamlLeaf>): Splice[] {
  const shared = new Set(target.leaves.filter((it) => it.isShared).map((it) => idOf(it.path)));
  // New keys are all added in one step, so that they keep their order.
  const canWait = (leaf: YamlLeaf): boolean => leaf.isShared && shared.has(idOf(leaf.path));
  return writeYaml(
    target,
    from,
    toWrite.filter((leaf) => !canWait(leaf)),
  );
}

function write(target: YamlFile, from: YamlFile, { toWrite }: Changes<YamlLeaf>): Splice[] {
  return writeYaml(target, from, toWrite);
}

function remove(target: YamlFile, from: YamlFile, { isRemoved }: Changes<YamlLeaf>): Splice[] {
  const { text, top } = target;
  const editor = new BraceEditor(text, HASH_COMMENTS);

  const edit = (mapping: YamlMapping, path: KeyPath, theirs: YamlMapping | undefined): Splice[] => {
    const removed = new Set<YamlMember>();
    const inside = mapping.members.flatMap((member) => {
      const { name } = member;
      if (name === undefined) return [];
      if (isRemoved([...path, name])) removed.add(member);
      if (!member.mapping || removed.has(member)) return [];
      const other = theirs?.members.find((it) => it.name === name)?.mapping;
      return edit(member.mapping, [...path, name], other);
    });
    if (!mapping.isFlow) return [...inside, ...[...removed].flatMap((it) => cutPair(text, it))];
    const empty = (theirs && matchAt(/\{\s*\}/y, from.text, theirs.start)) || "{}";
    return [...inside, ...editor.remove(mapping, removed, empty)];
  };
  const cuts = top ? edit(top, [], from.top) : [];
  return [...cuts, ...outdentComments(target, cuts)];
}

/** Moves a comment to the left where these cuts would make it a line of a block scalar. */
function outdentComments({ text, leaves }: YamlFile, cuts: readonly Splice[]): Splice[] {
  const cutEnds = new Map(cuts.map(({ start, end }) => [start, end]));
  return leaves.flatMap(({ member }) => {
    if (!endsInBlockScalar(member.value) || cutEnds.has(lineStart(text, member.start))) return [];
    let at = nextLine(text, member.end);
    let isMoved = false;
    while (cutEnds.has(at) || isBlankLine(text, at)) {
      isMoved ||= cutEnds.has(at);
      at = cutEnds.get(at) ?? nextLine(text, at);
    }
    const [start, end] = [at + indentOfLine(text, member.start).length, afterSpaces(text, at)];
    return isMoved && text[end] === "#" && start < end ? [cut(start, end)] : [];
  });
}

/** A block mapping is cut key by key, so that the comments between its keys stay. */
function cutPair(text: string, member: YamlMember): Splice[] {
  const { mapping } = member;
  if (!mapping || mapping.isFlow) return [cutLines(text, member)];
  const keyLine = cutLines(text, { start: member.start, end: member.headEnd });
  return [keyLine, ...mapping.members.flatMap((inner) => cutPair(text, inner))];
}
