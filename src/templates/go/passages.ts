import { applySplices, type Span, type Splice } from "../literal-edits.js";
import { DIRECTIVE_MARK } from "./directives.js";
import { quote } from "./print.js";
import type { Passage } from "./run/executor.js";
import type { Delimiters } from "./syntax/lexer.js";

export interface PassageSpan extends Span {
  readonly passage: Passage;
  /**
   * A line in front of a `{{-` loses its end, and gets that of a later line. The span counts that
   * line end as its own, so that the line is edited like any other.
   */
  readonly borrowed: string;
}

/** `added` is a line end that `output` has gained, and that the last passage is to gain. */
export function toSpans(
  passages: readonly Passage[],
  output: string,
  added: string,
  template: string,
  delimiters: Delimiters,
): PassageSpan[] {
  const guard = printing("", delimiters);
  return passages.map((passage, index) => {
    const { at, text, offset, depth } = passage;
    const end = at + text.length;
    const endsLine = lineEndAt(
      template,
      template.startsWith(guard, end) ? end + guard.length : end,
      true,
    );
    const borrowed = endsLine && lineEndAt(output, offset + text.length, false);
    const gained = index === passages.length - 1 ? added : "";
    return { passage, borrowed, start: at, offset, depth, text: text + borrowed + gained };
  });
}

function lineEndAt(text: string, at: number, mayFollowSpace: boolean): string {
  const pattern = mayFollowSpace ? /[ \t]*\r?\n/y : /\r?\n/y;
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? "";
}

/** The template, in which each passage gives its text with the splices applied. */
export function rewritePassages(
  template: string,
  spans: readonly PassageSpan[],
  splices: readonly (Splice & { readonly span: PassageSpan })[],
  delimiters: Delimiters,
): string {
  const rewritten: Splice[] = [];
  /** A borrowed line end that was deleted, and that the passage which lent it has to drop. */
  let dropped = "";
  for (const span of spans) {
    const { passage, borrowed } = span;
    const own = splices.filter((splice) => splice.span === span);
    let text = applySplices(
      span.text,
      own.map((it) => ({ ...it, start: it.start - span.start })),
    );
    if (dropped && text.startsWith(dropped) && span.text !== borrowed)
      [text, dropped] = [text.slice(dropped.length), ""];
    if (text.endsWith(borrowed)) text = text.slice(0, text.length - borrowed.length);
    else dropped = borrowed;
    if (text === passage.text) continue;
    const [start, length] = [passage.at, passage.text.length];
    const following = template.slice(start + length, start + length + delimiters.left.length);
    rewritten.push({ start, length, text: asLiteral(text, passage, following, delimiters) });
  }
  return applySplices(template, rewritten);
}

/** What to write in the place of a passage, so that it gives exactly `text`. */
function asLiteral(
  text: string,
  passage: Passage,
  following: string,
  delimiters: Delimiters,
): string {
  const { left } = delimiters;
  // An action that prints nothing keeps white space from being trimmed.
  const guard = printing("", delimiters);
  const before = passage.trimsStart && /^[ \t\r\n]/.test(text) ? guard : "";
  const after = passage.trimsEnd && /[ \t\r\n]$/.test(text) ? guard : "";
  const parts = text.split(left);
  const escaped = parts.map((part, index) => {
    const next = index < parts.length - 1 || after ? left : following;
    // A `{` in front of an action would be read as the start of its delimiter.
    const clash = (part + next).indexOf(left);
    if (clash < 0 || clash >= part.length) return part;
    return part.slice(0, clash) + printing(part.slice(clash), delimiters);
  });
  const mark = DIRECTIVE_MARK.slice(0, -1) + printing(":", delimiters);
  return (
    before + escaped.join(printing(left, delimiters)).replaceAll(DIRECTIVE_MARK, () => mark) + after
  );
}

function printing(text: string, { left, right }: Delimiters): string {
  return `${left} ${quote(text)} ${right}`;
}
