import { suggest } from "../../model/suggest.js";
import type { TemplateOptions } from "../options.js";
import { operator } from "./code.js";
import { locate, TemplateError } from "./errors.js";
import { Expressions } from "./expression.js";
import { type Literal, lex, type Piece, type Tag } from "./lexer.js";
import { lookUp } from "./python/builtin.js";
import type { Library } from "./python/library.js";
import { STATEMENTS } from "./statements.js";
import { Tokens } from "./tokens.js";

/** Literal text, with the statements around it, outermost first. */
export interface LiteralSpan extends Literal {
  readonly within: readonly string[];
  /** The line of the tag after it. */
  readonly nextLine: number;
}

/** A template in minijinja's syntax, which has each tag on the line that it came from. */
export interface Program {
  readonly name: string;
  readonly code: string;
  /** The code only refers to these, so nothing in them can be mistaken for a tag. */
  readonly passages: readonly LiteralSpan[];
}

interface Open {
  readonly word: string;
  readonly line: number;
  readonly end: string;
  readonly parameters: readonly string[];
}

/** Translates the `id`th file of a render. */
export function translate(
  id: number,
  name: string,
  template: string,
  options: TemplateOptions,
  library: Library,
): Program {
  const passages: LiteralSpan[] = [];
  const open: Open[] = [];
  const declared = new Set<string>();
  let line = 1;

  const translateTag = ({ kind, code }: Tag): string => {
    const tokens = new Tokens(code);
    const read = new Expressions(tokens, library, {
      declared,
      parameters: open.flatMap((each) => each.parameters),
    });
    const finished = (result: string): string => {
      tokens.expect("");
      return result;
    };
    if (kind === "output") return finished(`{{ ${operator("print", read.tuple()).used} }}`);
    const word = tokens.name();
    if (word.startsWith("end")) return close(word, open.pop());
    const statement = lookUp(STATEMENTS, word) ?? unknown(word);
    const parent = open.at(-1)?.word;
    const { code: opening, end, parameters = [] } = statement({ tokens, read, declared, parent });
    if (end !== undefined) open.push({ word, line, end, parameters });
    tokens.take(":");
    return finished(opening);
  };

  const translatePiece = (piece: Piece, index: number, pieces: readonly Piece[]): string => {
    if (piece.kind === "literal") {
      const next = pieces[index + 1];
      const nextLine = next && next.kind !== "literal" ? next.line : line;
      passages.push({ ...piece, within: open.map(({ word }) => word), nextLine });
      return `{{ __text(${id}, ${passages.length - 1}) }}`;
    }
    const padding = `{#${"\n".repeat(piece.line - line)} #}`;
    line = piece.line;
    return padding + translateTag(piece);
  };

  try {
    const code = lex(template, options).map(translatePiece).join("");
    const unclosed = open.pop();
    if (!unclosed) return { name, code, passages };
    throw new TemplateError(
      `"${unclosed.word}" is never closed`,
      `add {%@@ end${unclosed.word} @@%}`,
      unclosed.line,
    );
  } catch (error) {
    throw locate(error, name, line, id === 0 && options.unnumbered);
  }
}

function close(word: string, opened: Open | undefined): string {
  if (opened && word === `end${opened.word}`) return opened.end;
  throw opened
    ? new TemplateError(
        `"${word}" does not close the "${opened.word}" of line ${opened.line}`,
        `close that with {%@@ end${opened.word} @@%}`,
      )
    : new TemplateError(`"${word}" has nothing to close`, "remove it");
}

function unknown(word: string): never {
  const known = Object.keys(STATEMENTS);
  const meant = suggest(word, known);
  throw new TemplateError(
    `there is no statement "${word}"`,
    meant ? `did you mean "${meant}"?` : `use one of: ${known.join(", ")}`,
  );
}
