import { GoTemplateError } from "../errors.js";
import { sprint } from "../print.js";
import type { Source } from "../source.js";
import { compareStrings } from "../strings.js";
import type { Branch, Jump, Statement, Text } from "../syntax/tree.js";
import { isTrue, typeName } from "../types.js";
import type { GoValue } from "../values.js";
import type { Context, Definition } from "./context.js";
import { NO_VALUE } from "./escapes.js";
import { Evaluator } from "./evaluator.js";

/** A text that is outside any loop and any called template, and so is written at most once. */
export interface Passage extends Omit<Text, "type"> {
  /** Where it begins in the output. */
  readonly offset: number;
  /** The number of `if` and `with` around it. */
  readonly depth: number;
}

export interface Output {
  text: string;
  readonly passages: Passage[];
}

export function execute(context: Context, { source, body }: Definition): Output {
  const output: Output = { text: "", passages: [] };
  new Executor(context, source, context.data.root, output).run(body, context.data.root, 0);
  return output;
}

type Jumped = Jump["type"] | undefined;

/** The depth of a text that may be written many times. */
const REPEATED = Number.POSITIVE_INFINITY;

/** Runs the statements of one call of a template. */
class Executor {
  readonly #evaluator: Evaluator;

  constructor(
    private readonly context: Context,
    private readonly source: Source,
    dot: GoValue,
    private readonly output: Output,
  ) {
    this.#evaluator = new Evaluator(context, source, dot);
  }

  run(statements: readonly Statement[], dot: GoValue, depth: number): Jumped {
    for (const statement of statements) {
      this.context.visit(this.source, statement.at);
      this.context.limits.step();
      const jumped = this.#statement(statement, dot, depth);
      if (jumped) return jumped;
    }
    return undefined;
  }

  #statement(statement: Statement, dot: GoValue, depth: number): Jumped {
    switch (statement.type) {
      case "text":
        this.#text(statement, depth);
        return undefined;
      case "action": {
        const value = this.#evaluator.pipeline(statement.pipeline, dot);
        if (statement.pipeline.variables.length === 0) this.#write(sprint(value ?? NO_VALUE));
        return undefined;
      }
      case "template": {
        const { source, body } = this.context.templateNamed(statement.name);
        const data = statement.pipeline && this.#evaluator.pipeline(statement.pipeline, dot);
        const called = new Executor(this.context, source, data, this.output);
        return this.context.limits.nested(() => called.run(body, data, REPEATED));
      }
      case "if":
      case "with":
      case "range":
        return this.#branch(statement, dot, depth);
      case "break":
      case "continue":
        return statement.type;
    }
  }

  #text({ at, text, trimsStart, trimsEnd }: Text, depth: number): void {
    const offset = this.output.text.length;
    if (depth !== REPEATED)
      this.output.passages.push({ at, text, trimsStart, trimsEnd, offset, depth });
    this.#write(text);
  }

  #branch(branch: Branch, dot: GoValue, depth: number): Jumped {
    const scope = this.#evaluator.variables.count;
    const value = this.#evaluator.pipeline(branch.pipeline, dot);
    let jumped: Jumped;
    if (branch.type === "range") jumped = this.#range(branch, value, dot);
    else if (!isTrue(value)) jumped = this.run(branch.otherwise, dot, depth + 1);
    else jumped = this.run(branch.body, branch.type === "with" ? value : dot, depth + 1);
    this.#evaluator.variables.keep(scope);
    return jumped;
  }

  #range({ pipeline, body, otherwise }: Branch, value: GoValue, dot: GoValue): Jumped {
    const { variables } = this.#evaluator;
    const scope = variables.count;
    const [itemVariable, keyVariable] = pipeline.variables
      .map((name) => variables.find(name))
      .reverse();
    if (keyVariable && typeof value === "bigint")
      throw new GoTemplateError("a range over an integer sets only one variable");
    this.context.data.complete(value);
    let isEmpty = true;
    for (const [key, item] of this.#entries(value)) {
      isEmpty = false;
      if (keyVariable) keyVariable.value = key;
      if (itemVariable) itemVariable.value = item;
      const jumped = this.run(body, item, REPEATED);
      variables.keep(scope);
      if (jumped === "break") break;
    }
    // In Go, a `break` in the `else` ends this range, but a `continue` reaches the one around it.
    return isEmpty && this.run(otherwise, dot, REPEATED) === "continue" ? "continue" : undefined;
  }

  *#entries(value: GoValue): Generator<readonly [key: GoValue, item: GoValue]> {
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) yield [BigInt(index), item];
    } else if (value instanceof Map) {
      this.context.limits.step(value.size);
      yield* [...value].sort(([a], [b]) => compareStrings(a, b));
    } else if (typeof value === "bigint") {
      for (let index = 0n; index < value; index++) yield [index, index];
    } else if (value !== undefined) {
      const hint = "give it a list, a map or an integer";
      throw new GoTemplateError(`range cannot go over a ${typeName(value)}`, hint);
    }
  }

  #write(text: string): void {
    this.context.limits.wrote(text.length, this.output.text.length + text.length);
    this.output.text += text;
  }
}
