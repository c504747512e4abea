import { GoTemplateError } from "../errors.js";
import type { Source } from "../source.js";
import type { Operand, Pipeline } from "../syntax/tree.js";
import { isTrue, typeName } from "../types.js";
import { type GoFunction, type GoValue, isStruct, type ParameterType } from "../values.js";
import { checkCount, constantAs, toArgument } from "./arguments.js";
import { STOPS_AT } from "./builtins.js";
import type { Context } from "./context.js";
import { Variables } from "./variables.js";

/** What a command passes to its first word: the words after it, then the value from a `|`. */
interface Arguments {
  readonly at: number;
  readonly written: readonly Operand[];
  readonly piped: readonly GoValue[];
}

/** Evaluates the pipelines of one call of a template. */
export class Evaluator {
  readonly variables: Variables;

  constructor(
    private readonly context: Context,
    private readonly source: Source,
    dot: GoValue,
  ) {
    this.variables = new Variables(dot, context.limits);
  }

  pipeline({ commands, variables, assigns }: Pipeline, dot: GoValue): GoValue {
    let piped: GoValue[] = [];
    for (const { at, head, args } of commands) {
      this.context.visit(this.source, at);
      if (head.type === "constant" && head.value === null)
        throw new GoTemplateError("nil can only be an argument");
      // Go turns a nil that leaves a command into no value.
      piped = [this.#operand(head, dot, { at, written: args, piped }) ?? undefined];
    }
    const [value] = piped;
    for (const name of variables) {
      if (assigns) this.variables.find(name).value = value;
      else this.variables.declare(name, value);
    }
    return value;
  }

  #operand(operand: Operand, dot: GoValue, args: Arguments, as: ParameterType = "any"): GoValue {
    this.context.limits.step();
    if (operand.type === "function")
      return this.#call(
        operand.name,
        this.context.functionNamed(operand.name, this.source),
        dot,
        args,
      );
    if (operand.type === "fields") {
      const { of, names } = operand;
      const none = withoutArguments(args);
      return names.reduce(
        (value, name, index) => this.#field(value, name, dot, names[index + 1] ? none : args),
        this.#operand(of, dot, none),
      );
    }
    refuseArguments(operand.type === "variable" ? operand.name : "a value", args);
    switch (operand.type) {
      case "constant":
        return constantAs(operand, as);
      case "dot":
        return dot;
      case "variable":
        return this.variables.find(operand.name).value;
      case "pipeline":
        return this.pipeline(operand, dot);
    }
  }

  #field(owner: GoValue, name: string, dot: GoValue, args: Arguments): GoValue {
    const { missingKey = "error" } = this.context.settings;
    if (owner === undefined && missingKey !== "error") return undefined;
    if (owner instanceof Map) {
      refuseArguments(`.${name}`, args);
      if (owner.has(name)) return this.context.data.get(owner, name);
      if (missingKey !== "error") return missingKey === "zero" ? null : undefined;
      const hint =
        "add it to the data, as `dot init` does if the config template has it; or test for it with `hasKey`";
      throw new GoTemplateError(`the map has no key "${name}"`, hint);
    }
    if (isStruct(owner)) {
      const method = owner.methods && Object.hasOwn(owner.methods, name) && owner.methods[name];
      if (method) return this.#call(name, method, dot, args);
      refuseArguments(`.${name}`, args);
      if (owner.fields.has(name)) return owner.fields.get(name);
    }
    const hint = "check the name; inside `range` and `with`, the data starts at `$.`";
    throw new GoTemplateError(`${typeName(owner)} has no field "${name}"`, hint);
  }

  #call(name: string, callee: GoFunction, dot: GoValue, given: Arguments): GoValue {
    const { at, written, piped } = given;
    const count = written.length + piped.length;
    checkCount(name, callee, count);
    const [none, stopsAt] = [withoutArguments(given), STOPS_AT.get(callee)];
    const args: GoValue[] = [];
    for (let index = 0; index < count; index++) {
      const [operand, type] = [written[index], callee.parameters[index] ?? callee.rest ?? "any"];
      const value = operand ? this.#operand(operand, dot, none, type) : piped[0];
      this.context.visit(this.source, at);
      args.push(toArgument(value, type, name, index));
      if (stopsAt !== undefined && isTrue(value) === stopsAt) break;
    }
    return this.context.call(name, callee, args);
  }
}

function withoutArguments({ at }: Arguments): Arguments {
  return { at, written: [], piped: [] };
}

function refuseArguments(what: string, { written, piped }: Arguments): void {
  if (written.length + piped.length === 0) return;
  const hint = "put the function's name first, and parentheses around a call that is an argument";
  throw new GoTemplateError(`${what} is not a function, but has arguments`, hint);
}
