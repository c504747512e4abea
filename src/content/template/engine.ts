import type { TemplateOptions, Value } from "./options.js";

export interface Engine {
  renderString(text: string, options: TemplateOptions): string;
  /** The value of an expression without delimiters, such as `os == 'linux'`. */
  evaluate(expression: string, options: TemplateOptions): Value;
  /** Whether an expression is true in Jinja's sense, in which `[]` and `{}` are not. */
  holds(expression: string, options: TemplateOptions): boolean;
}

/** Loading it compiles WebAssembly, which a repo without templates should not pay for. */
export function loadEngine(): Promise<Engine> {
  return import("./jinja.js");
}
