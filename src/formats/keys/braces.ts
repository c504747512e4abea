import {
  afterSpaces,
  beforeSpaces,
  indentBefore,
  indentOfLine,
  lineStart,
  matchAt,
  type Span,
} from "./positions.js";
import { cut, insert, type Splice } from "./splices.js";

/** Members between braces: a JSON object, a TOML inline table or a YAML flow mapping. */
export interface Braces<M extends Member = Member> extends Span {
  readonly members: readonly M[];
}

/** A key and its value, without the comma. */
export interface Member extends Span {
  readonly mapping?: Braces;
}

interface Run extends Member {
  readonly previousEnd: number;
}

/** Sticky patterns for what may stand between members. */
export interface Comments {
  /** White space and comments, over any number of lines. */
  readonly any: RegExp;
  /** Spaces and comments up to and including a line end. */
  readonly toLineEnd: RegExp;
}

export const HASH_COMMENTS: Comments = { any: /(?:\s|#.*)*/y, toLineEnd: /[ \t]*(?:#.*)?\r?\n/y };

export interface MemberStyle {
  /** The indentation of members that each take a line. Without it, they share one. */
  readonly indent: string | undefined;
  /** What follows a comma within a line. */
  readonly gap: string;
  /** What parts members from the braces within a line. */
  readonly pad: string;
}

/** The indentation of a new member, if the braces already give each member a line. */
export function memberIndent(text: string, braces: Braces, unit: string): string | undefined {
  const last = braces.members.at(-1);
  if (last) return indentBefore(text, last.start);
  return indentBefore(text, braces.end - 1)?.concat(unit);
}

/** Edits the members between braces. Removing what was appended gives the same text back. */
export class BraceEditor {
  constructor(
    private readonly text: string,
    private readonly comments: Comments,
  ) {}

  append(braces: Braces, members: readonly string[], style: MemberStyle): Splice[] {
    if (members.length === 0) return [];
    const last = braces.members.at(-1);
    if (!last) return [this.#fill(braces, members, style)];

    const comma = this.#commaAfter(last);
    const end = comma === undefined ? last.end : comma + 1;
    const lead = style.indent === undefined ? style.gap : `\n${style.indent}`;
    const added = members.map((it) => lead + it).join(",") + (comma === undefined ? "" : ",");
    const below = style.indent === undefined ? undefined : this.#lineBelow(end);
    return [
      insert(end, comma === undefined ? "," : ""),
      below === undefined ? insert(end, added) : insert(below, `${added.slice(1)}\n`),
    ];
  }

  /** Braces with nothing left in them, not even a comment, are written as `empty`. */
  remove(braces: Braces, removed: ReadonlySet<Member>, empty = "{}"): Splice[] {
    const last = braces.members.at(-1);
    if (!last || removed.size === 0) return [];
    const lastKept = braces.members.findLast((member) => !removed.has(member));
    const splices = this.#runs(braces, removed).flatMap((run) =>
      this.#cutRun(run, run.start > (lastKept?.start ?? -1)),
    );
    if (!lastKept) {
      const isBare = this.#isBlankWithout(braces, splices);
      return isBare ? [{ start: braces.start, end: braces.end, text: empty }] : splices;
    }
    const comma = this.#commaAfter(lastKept);
    if (comma !== undefined && removed.has(last) && this.#commaAfter(last) === undefined) {
      splices.push(cut(comma, comma + 1));
    }
    return splices;
  }

  /** The lines inside a mapping that hold only comments. They stay when its last key goes. */
  commentLines(braces: Braces | undefined): string {
    if (!braces?.members.length) return "";
    const between = (start: number, end: number): string => {
      const below = this.#lineBelow(start);
      if (below === undefined || indentBefore(this.text, end) === undefined) return "";
      const lines = this.text.slice(below, beforeSpaces(this.text, end));
      return lines.trim() === "" ? "" : lines;
    };
    let lines = "";
    let done = braces.start + 1;
    for (const member of braces.members) {
      lines += between(done, member.start) + this.commentLines(member.mapping);
      done = (this.#commaAfter(member) ?? member.end - 1) + 1;
    }
    return lines + between(done, braces.end - 1);
  }

  #fill(braces: Braces, members: readonly string[], { indent, gap, pad }: MemberStyle): Splice {
    const { text } = this;
    const inside = { start: braces.start + 1, end: braces.end - 1 };
    const lines = members.map((member) => indent + member).join(",\n");
    if (indent !== undefined && indentBefore(text, inside.end) !== undefined) {
      return insert(lineStart(text, inside.end), `${lines}\n`);
    }
    const inline = members.join(`,${gap}`);
    if (text.slice(inside.start, inside.end).trim() !== "") {
      return insert(beforeSpaces(text, inside.end), ` ${inline}`);
    }
    if (indent === undefined) return { ...inside, text: pad + inline + pad };
    return { ...inside, text: `\n${lines}\n${indentOfLine(text, braces.start)}` };
  }

  /** Removed members that follow each other on one line are joined, so that the line goes too. */
  #runs(braces: Braces, removed: ReadonlySet<Member>): Run[] {
    const runs: Run[] = [];
    for (const [index, member] of braces.members.entries()) {
      if (!removed.has(member)) continue;
      const run = runs.at(-1);
      if (run && run.end + matchAt(/[ \t,]*/y, this.text, run.end).length === member.start) {
        runs[runs.length - 1] = { ...run, end: member.end };
      } else runs.push({ ...member, previousEnd: braces.members[index - 1]?.end ?? braces.start });
    }
    return runs;
  }

  #cutRun(run: Run, isAtEnd: boolean): Splice[] {
    const { text } = this;
    const comma = this.#commaAfter(run);
    const end = comma === afterSpaces(text, run.end) ? comma + 1 : run.end;
    const farComma = comma !== undefined && comma >= end ? [cut(comma, comma + 1)] : [];
    const before = beforeSpaces(text, run.start);
    const startsLine = indentBefore(text, run.start) !== undefined;
    const below = this.#lineBelow(end);

    if (startsLine && below !== undefined) {
      return [{ start: before, end: below, text: this.commentLines(run.mapping) }, ...farComma];
    }
    if (!isAtEnd && below === undefined) {
      return [cut(run.start, afterSpaces(text, end)), ...farComma];
    }
    // The closing brace moves up a line only where no comment would swallow it.
    const newline = /^\s*,[ \t]*(\r?\n)$/.exec(text.slice(run.previousEnd, before))?.[1] ?? "";
    return [cut(before - newline.length, end), ...farComma];
  }

  #isBlankWithout(braces: Braces, splices: readonly Splice[]): boolean {
    let left = "";
    let done = braces.start + 1;
    for (const splice of splices) {
      left += this.text.slice(done, splice.start) + splice.text;
      done = Math.max(done, splice.end);
    }
    return (left + this.text.slice(done, braces.end - 1)).trim() === "";
  }

  #commaAfter(member: Span): number | undefined {
    const at = member.end + matchAt(this.comments.any, this.text, member.end).length;
    return this.text[at] === "," ? at : undefined;
  }

  /** The start of the next line, if only comments are left on this one. */
  #lineBelow(at: number): number | undefined {
    const rest = matchAt(this.comments.toLineEnd, this.text, at);
    return rest === "" ? undefined : at + rest.length;
  }
}
