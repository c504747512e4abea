import { byId, type Changes, changesLeft, type Leaf, planCopy } from "./changes.js";
import { FormatError, type KeyFormat, type KeyPath } from "./format.js";
import { lineNumber } from "./positions.js";
import { applySplices, prevailingNewline, type Splice } from "./splices.js";

export interface Parsed<L extends Leaf> {
  readonly text: string;
  readonly leaves: readonly L[];
}

/** One round of edits, for all keys at once. The texts end in a newline, unless they are empty. */
type Step<L extends Leaf, File> = (target: File, from: File, changes: Changes<L>) => Splice[];

export interface Syntax<L extends Leaf, File extends Parsed<L>> {
  /** Whether a value and a mapping of the same name exclude each other. */
  readonly nests: boolean;
  parse(text: string): File;
  /** The target is parsed again after each step that edits it. */
  readonly steps: readonly Step<L, File>[];
}

/** A format whose `copy` returns only a text that it has read again and found right. */
export function checkedFormat<L extends Leaf, File extends Parsed<L>>(
  syntax: Syntax<L, File>,
): KeyFormat {
  return {
    read: (text) =>
      parse(syntax, text).leaves.map(({ path, value, written }) => ({ path, value, written })),
    copy: (target, from, paths) => copy(syntax, target, from, paths),
  };
}

function lacksFinalNewline(text: string): boolean {
  return text !== "" && !text.endsWith("\n");
}

function parse<L extends Leaf, File extends Parsed<L>>(
  syntax: Syntax<L, File>,
  text: string,
): File {
  try {
    return syntax.parse(lacksFinalNewline(text) ? text + prevailingNewline(text) : text);
  } catch (error) {
    if (error instanceof RangeError) throw new FormatError("it is nested too deeply", 1);
    if (!(error instanceof FormatError)) throw error;
    throw new FormatError(error.message, Math.min(error.line, lineNumber(text, text.length - 1)));
  }
}

function copy<L extends Leaf, File extends Parsed<L>>(
  syntax: Syntax<L, File>,
  target: string,
  fromText: string,
  paths: readonly KeyPath[],
): string {
  let file = parse(syntax, target);
  const from = parse(syntax, fromText);
  const before = byId(file.leaves);
  const plan = planCopy(before, byId(from.leaves), paths, syntax.nests);
  const newline = prevailingNewline(target.includes("\n") ? target : fromText);
  const refusal = (message: string, id: string | undefined): FormatError =>
    new FormatError(message, lineNumber(target, before.get(id ?? "")?.start ?? 0));

  let result = target;
  for (const step of syntax.steps) {
    const splices = step(file, from, changesLeft(plan, file.leaves));
    if (splices.length === 0) continue;
    result = applySplices(file.text, splices, newline);
    if (lacksFinalNewline(target)) result = result.replace(/\r?\n$/, "");
    try {
      file = parse(syntax, result);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const id = firstDifference(plan.wanted, before)?.[0];
      throw refusal(`it would not be valid after the edit: ${error.message}`, id);
    }
  }

  const wrong = firstDifference(plan.wanted, result === target ? before : byId(file.leaves));
  if (!wrong) return result;
  const [id, { path }] = wrong;
  const isMeant = plan.wanted.get(id)?.value !== before.get(id)?.value;
  const name = `"${path.join(".")}"`;
  throw refusal(isMeant ? `${name} cannot be edited in place` : `${name} would change too`, id);
}

function firstDifference(
  wanted: ReadonlyMap<string, Leaf>,
  actual: ReadonlyMap<string, Leaf>,
): [string, Leaf] | undefined {
  for (const [id, leaf] of wanted) if (actual.get(id)?.value !== leaf.value) return [id, leaf];
  if (actual.size === wanted.size) return undefined;
  for (const [id, leaf] of actual) if (!wanted.has(id)) return [id, leaf];
  return undefined;
}
