import { BraceEditor, type Comments, memberIndent } from "./braces.js";
import type { Changes, Leaf } from "./changes.js";
import { checkedFormat } from "./checked-format.js";
import { type Draft, type Drafts, draftsOf, type SpelledLeaf } from "./drafts.js";
import type { KeyFormat, KeyPath } from "./format.js";
import { type JsonFile, type JsonObject, parseJson, withKeys } from "./json-read.js";
import { indentBefore, indentOfLine, matchAt } from "./positions.js";
import { insert, reindent, type Splice, unpadded } from "./splices.js";

/** JSON with comments and trailing commas. */
export const json: KeyFormat = checkedFormat({
  nests: true,
  parse: parseJson,
  steps: [write, remove],
});

const COMMENTS: Comments = {
  any: /(?:\s|\/\/[^\r\n]*|\/\*.*?\*\/)*/sy,
  toLineEnd: /(?:[ \t]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\/\/[^\r\n]*)?\r?\n/y,
};

/** One level of the file's indentation. */
function unitOf({ text, top }: JsonFile): string | undefined {
  const last = top?.members.at(-1);
  return last && indentBefore(text, last.start);
}

/** What stands between a key and its value in this object. */
function colonOf(text: string, object: JsonObject): string | undefined {
  const colons = object.members.slice(-5).map((it) => text.slice(it.keyEnd, it.valueStart));
  const colon = colons.findLast((it) => /^[ \t]*:[ \t]*$/.test(it));
  return colon && unpadded(colon);
}

function write(target: JsonFile, from: JsonFile, { toWrite }: Changes<Leaf>): Splice[] {
  if (toWrite.length === 0) return [];
  const { text, top } = target;
  const editor = new BraceEditor(text, COMMENTS);
  const fromUnit = unitOf(from);
  const unit = unitOf(target) ?? fromUnit ?? "  ";
  const gapFor = (colon: string): string => (colon.endsWith(" ") ? " " : "");

  const spell = (leaf: SpelledLeaf, indent: () => string): string => {
    if (!leaf.written.includes("\n")) return leaf.written;
    const [old, wanted] = [indentOfLine(from.text, leaf.start), indent()];
    if (old === wanted) return leaf.written;
    const levels = new RegExp(`(?<=\\n${wanted})(?:${fromUnit || unit || " "})+`, "g");
    return reindent(leaf.written, old, wanted).replace(levels, (all) =>
      fromUnit ? unit.repeat(all.length / fromUnit.length) : all,
    );
  };

  /** A value for the line at `at`. Without an `indent`, new objects stay on that line. */
  const print = (draft: Draft<SpelledLeaf>, at: number, colon: string, indent?: string): string => {
    if (draft.leaf) return spell(draft.leaf, () => indent ?? indentOfLine(text, at));
    const inner = indent?.concat(unit);
    const members = [...draft.children.values()].map(
      (child) => child.key + colon + print(child, at, colon, inner),
    );
    if (inner === undefined) return `{${members.join(`,${gapFor(colon)}`)}}`;
    return `{\n${members.map((member) => inner + member).join(",\n")}\n${indent}}`;
  };

  const edit = (
    object: JsonObject,
    drafts: Drafts<SpelledLeaf>,
    outerColon: string,
    outerIndent: string | undefined,
  ): Splice[] => {
    const colon = colonOf(text, object) ?? outerColon;
    const opened = object.members.length === 0 ? outerIndent?.concat(unit) : undefined;
    const indent = memberIndent(text, object, unit) ?? opened;
    const added: string[] = [];
    const splices = [...drafts].flatMap(([name, draft]): Splice[] => {
      const member = object.byName.get(name);
      if (!member) {
        added.push(draft.key + colon + print(draft, object.end, colon, indent));
        return [];
      }
      const own = indentBefore(text, member.start);
      if (member.mapping && !draft.leaf) return edit(member.mapping, draft.children, colon, own);
      const value = print(draft, member.start, colon, own);
      return [{ start: member.valueStart, end: member.end, text: value }];
    });
    return [...splices, ...editor.append(object, added, { indent, gap: gapFor(colon), pad: "" })];
  };

  const children = draftsOf(toWrite.map((leaf) => withKeys(from, leaf)));
  if (top) return edit(top, children, ": ", "");
  return [insert(text.length, `${print({ key: "", children }, 0, ": ", "")}\n`)];
}

function remove(target: JsonFile, from: JsonFile, { isRemoved }: Changes<Leaf>): Splice[] {
  const { text, top } = target;
  if (!top) return [];
  const editor = new BraceEditor(text, COMMENTS);

  const edit = (object: JsonObject, path: KeyPath, theirs: JsonObject | undefined): Splice[] => {
    const removed = new Set(object.members.filter(({ name }) => isRemoved([...path, name])));
    const inside = [...object.byName].flatMap(([name, member]) =>
      member.mapping && !removed.has(member)
        ? edit(member.mapping, [...path, name], theirs?.byName.get(name)?.mapping)
        : [],
    );
    const empty = (theirs && matchAt(/\{\s*\}/y, from.text, theirs.start)) || "{}";
    return [...inside, ...editor.remove(object, removed, empty)];
  };

  // The top is a parent like any other, so it goes with its last key if `from` has no top.
  if (!from.top && top.members.length > 0 && top.members.every(({ name }) => isRemoved([name]))) {
    const end = top.end + matchAt(/\r?\n/y, text, top.end).length;
    return [{ start: top.start, end, text: editor.commentLines(top) }];
  }
  return edit(top, [], from.top);
}
