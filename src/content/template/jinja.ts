import { Expressions } from "./expression.js";
import { locate } from "./fault.js";
import type { TemplateOptions, Value } from "./options.js";
import { fromPython } from "./python/library.js";
import { isTrue, type Py } from "./python/values.js";
import { Run } from "./run.js";
import { Tokens } from "./tokens.js";

export function renderString(text: string, options: TemplateOptions): string {
  return new Run(options).render(text);
}

export function evaluate(expression: string, options: TemplateOptions): Value {
  return fromPython(resultOf(expression, options));
}

export function holds(expression: string, options: TemplateOptions): boolean {
  return isTrue(resultOf(expression, options));
}

function resultOf(expression: string, options: TemplateOptions): Py {
  const run = new Run(options);
  let code: string;
  try {
    const tokens = new Tokens(expression);
    code = new Expressions(tokens, run.library).tuple().used;
    tokens.expect("");
  } catch (error) {
    throw locate(error, run.name);
  }
  return run.evaluate(code);
}
