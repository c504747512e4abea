import { isScalar } from "yaml";
import { BraceEditor, HASH_COMMENTS, memberIndent } from "./braces.js";
import { type Draft, type Drafts, draftsOf } from "./drafts.js";
import { indentOfLine, lineEnd, matchAt, nextLine } from "./positions.js";
import { insert, reindent, type Splice } from "./splices.js";
import {
  bodyOf,
  endsInBlockScalar,
  headOf,
  type YamlFile,
  type YamlLeaf,
  type YamlMapping,
  type YamlMember,
} from "./yaml-read.js";

/** The head starts with a space unless it is empty, and the body with a line end. */
interface Printed {
  readonly head: string;
  readonly body: string;
}

/** Where a value goes. */
interface Place {
  readonly at: number;
  readonly indent: string;
  readonly inFlow: boolean;
  /** Whether a comment follows that a block scalar would take in. */
  readonly isAboveComment?: boolean;
}

const ANCHOR = /(?<=^(?:\s+!\S*)?)\s+&\S+/;

export function writeYaml(target: YamlFile, from: YamlFile, leaves: readonly YamlLeaf[]): Splice[] {
  return leaves.length === 0 ? [] : new Writer(target, from).write(draftsOf(leaves));
}

/** One level of the file's indentation. */
function unitOf({ text, top }: YamlFile): string | undefined {
  const parent = top?.members.find(({ mapping }) => mapping && !mapping.isFlow);
  const child = parent?.mapping?.members[0];
  if (!parent || !child) return undefined;
  return indentOfLine(text, child.start).slice(indentOfLine(text, parent.start).length);
}

/** The comment lines from this offset on that are indented further than a key. */
function deeperComments(text: string, at: number, indent: string): string {
  return matchAt(new RegExp(`(?:(?:[ \\t]*\\r?\\n)*${indent} +#.*\\r?\\n)*`, "y"), text, at);
}

class Writer {
  readonly #unit: string;

  constructor(
    private readonly target: YamlFile,
    private readonly from: YamlFile,
  ) {
    this.#unit = unitOf(target) || unitOf(from) || "  ";
  }

  write(drafts: Drafts<YamlLeaf>): Splice[] {
    const { top, end } = this.target;
    if (top) return this.#edit(top, drafts);
    return [this.#insertLines([...drafts.values()], { at: end, indent: "", inFlow: false })];
  }

  #edit(mapping: YamlMapping, drafts: Drafts<YamlLeaf>): Splice[] {
    const members = new Map(mapping.members.map((member) => [member.name, member]));
    const added = [...drafts].filter(([name]) => !members.has(name)).map(([, draft]) => draft);
    const splices = [...drafts].flatMap(([name, draft]) => {
      const member = members.get(name);
      if (!member) return [];
      const inner = member.mapping;
      // In a block, `{}` is only the way to say that there are no keys yet.
      const isPlaceholder = !member.inFlow && /^ +\{ *\}$/.test(headOf(this.target.text, member));
      if (inner && !draft.leaf && !isPlaceholder) return this.#edit(inner, draft.children);
      return [this.#replace(member, draft)];
    });
    return added.length === 0 ? splices : [...splices, ...this.#append(mapping, added)];
  }

  #append(mapping: YamlMapping, drafts: readonly Draft<YamlLeaf>[]): Splice[] {
    const { text } = this.target;
    const last = mapping.members.at(-1);
    if (mapping.isFlow || !last) {
      const indent = memberIndent(text, mapping, this.#unit);
      const at = mapping.end - 1;
      const place = { at, indent: indent ?? indentOfLine(text, at), inFlow: true };
      const members = drafts.map((draft) => this.#pair(draft, place));
      const editor = new BraceEditor(text, HASH_COMMENTS);
      return editor.append(mapping, members, { indent, gap: " ", pad: "" });
    }
    const indent = indentOfLine(text, last.start);
    const below = nextLine(text, last.end);
    // Deeper comments belong to the last key, and would become part of a new block scalar.
    const comments = deeperComments(text, below, indent);
    return [this.#insertLines(drafts, { at: below + comments.length, indent, inFlow: false })];
  }

  #insertLines(drafts: readonly Draft<YamlLeaf>[], place: Place): Splice {
    return insert(
      place.at,
      drafts.map((it) => `${place.indent}${this.#pair(it, place)}\n`).join(""),
    );
  }

  /** The target keeps its anchor, its spacing after the colon and its comment on the key's line. */
  #replace(member: YamlMember, draft: Draft<YamlLeaf>): Splice {
    const { text } = this.target;
    const { start, inFlow } = member;
    const indent = indentOfLine(text, start);
    const isAboveComment = deeperComments(text, nextLine(text, member.end), indent) !== "";
    const printed = this.#print(draft, { at: start, indent, inFlow, isAboveComment });
    const old = headOf(text, member);
    const anchor = printed.head.trimStart().startsWith("*") ? "" : (ANCHOR.exec(old)?.[0] ?? "");
    const gap = /^\s+/.exec(old.slice(old.startsWith(anchor) ? anchor.length : 0))?.[0];
    const head = anchor + (gap ? printed.head.replace(/^\s+/, gap) : printed.head);
    const colon = member.hasColon ? "" : ":";
    if (inFlow) return { start: member.headStart, end: member.end, text: colon + head };
    const comment = text.slice(member.headEnd, lineEnd(text, member.headEnd));
    const end = lineEnd(text, member.end);
    return { start: member.headStart, end, text: colon + head + comment + printed.body };
  }

  #pair(draft: Draft<YamlLeaf>, place: Place): string {
    const { head, body } = this.#print(draft, place);
    const needsQuotes = place.inFlow && /^[^"'].*[,[\]{}]/.test(draft.key);
    const key = needsQuotes ? JSON.stringify(draft.key) : draft.key;
    return `${key}:${head.replace(/^ +/, " ")}${body}`;
  }

  #print(draft: Draft<YamlLeaf>, place: Place): Printed {
    if (draft.leaf) return this.#spell(draft.leaf, place);
    const children = [...draft.children.values()];
    if (place.inFlow) {
      return { head: ` {${children.map((it) => this.#pair(it, place)).join(", ")}}`, body: "" };
    }
    const inner = { ...place, indent: place.indent + this.#unit };
    const lines = children.map((child) => `\n${inner.indent}${this.#pair(child, inner)}`);
    return { head: "", body: lines.join("") };
  }

  #spell({ member }: YamlLeaf, place: Place): Printed {
    const { text, values } = this.from;
    const head = headOf(text, member)
      .replace(ANCHOR, "")
      .replace(/^(?=\S)/, " ");
    const body = bodyOf(text, member);
    if (!this.#fits(member, place)) return { head: ` ${values.printFlow(member.value)}`, body: "" };
    const indent = indentOfLine(text, member.start);
    return {
      head: reindent(head, indent, place.indent),
      body: reindent(body, indent, place.indent),
    };
  }

  /** Whether `from`'s spelling means the same in this place. */
  #fits(member: YamlMember, place: Place): boolean {
    const { text, values } = this.from;
    const ours = this.target.values;
    const aliasesAgree = values.aliasesIn(member.value).every((alias) => {
      const anchor = ours.anchorBefore(alias.source, place.at);
      return anchor !== undefined && ours.canonical(anchor) === values.canonical(alias);
    });
    if (!aliasesAgree || (place.isAboveComment && endsInBlockScalar(member.value))) return false;
    if (member.inFlow === place.inFlow) return true;
    const head = headOf(text, member);
    if (head.includes("\n") || bodyOf(text, member) !== "") return false;
    if (!place.inFlow || !isScalar(member.value)) return true;
    return member.value.type?.startsWith("QUOTE") || /^[^,[\]{}|>]+$/.test(head);
  }
}
