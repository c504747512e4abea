import { trimSpace } from "../../../text/blank.js";

// Each `at` is an offset in the template's text, once its directives are removed.

export type Statement = Text | Action | Branch | TemplateCall | Jump;

/** Literal text, after trimming. There is one between any two actions, even if it is empty. */
export interface Text {
  readonly type: "text";
  readonly at: number;
  readonly text: string;
  /** Whether a `-}}` comes before it. */
  readonly trimsStart: boolean;
  /** Whether a `{{-` comes after it. */
  readonly trimsEnd: boolean;
}

interface Action {
  readonly type: "action";
  readonly at: number;
  readonly pipeline: Pipeline;
}

export interface Branch {
  readonly type: "if" | "with" | "range";
  readonly at: number;
  readonly pipeline: Pipeline;
  readonly body: readonly Statement[];
  readonly otherwise: readonly Statement[];
}

interface TemplateCall {
  readonly type: "template";
  readonly at: number;
  readonly name: string;
  readonly pipeline: Pipeline | undefined;
}

export interface Jump {
  readonly type: "break" | "continue";
  readonly at: number;
}

export interface Pipeline {
  readonly type: "pipeline";
  readonly variables: readonly string[];
  /** `=` rather than `:=`. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export interface Command {
  readonly at: number;
  readonly head: Operand;
  readonly args: readonly Operand[];
}

export type Operand =
  | Constant
  | Pipeline
  | { readonly type: "dot" }
  | { readonly type: "variable" | "function"; readonly name: string }
  | { readonly type: "fields"; readonly of: Operand; readonly names: readonly string[] };

export interface Constant {
  readonly type: "constant";
  readonly value: null | boolean | string | bigint | number;
}

export interface ParsedText {
  /** The template itself, under its own name, and what it defines. */
  readonly templates: ReadonlyMap<string, readonly Statement[]>;
  /** Each function that the text names, with the first place where it does. */
  readonly functions: ReadonlyMap<string, number>;
}

/** Go lets any other definition replace one that is only white space. */
export function isBlank(body: readonly Statement[]): boolean {
  return body.every((statement) => statement.type === "text" && !trimSpace(statement.text));
}
