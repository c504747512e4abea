import { undefinedVariable } from "../syntax/pipelines.js";
import type { GoValue } from "../values.js";
import type { Limits } from "./limits.js";

interface Variable {
  readonly name: string;
  value: GoValue;
}

/** The variables of one call of a template. A later one hides an earlier one of the same name. */
export class Variables {
  readonly #stack: Variable[];

  constructor(
    dot: GoValue,
    private readonly limits: Limits,
  ) {
    this.#stack = [{ name: "$", value: dot }];
  }

  get count(): number {
    return this.#stack.length;
  }

  /** Ends the scope of the variables that were declared since `count` had this value. */
  keep(count: number): void {
    this.#stack.length = count;
  }

  declare(name: string, value: GoValue): void {
    this.#stack.push({ name, value });
  }

  find(name: string): Variable {
    this.limits.read(this.#stack.length);
    const variable = this.#stack.findLast((each) => each.name === name);
    if (!variable) throw undefinedVariable(name);
    return variable;
  }
}
