import type { TemplateOptions, Value } from "../options.js";
import { type Code, truthOf } from "./code.js";
import { locate } from "./errors.js";
import { Expressions } from "./expression.js";
import { fromPython } from "./python/library.js";
import { isTrue, type Py } from "./python/values.js";
import { Renderer } from "./renderer.js";
import { Tokens } from "./tokens.js";

export function renderString(text: string, options: TemplateOptions): string {
  return new Renderer(options).render(text);
}

export function evaluate(expression: string, options: TemplateOptions): Value {
  return fromPython(evaluateExpression(expression, options));
}

export function holds(expression: string, options: TemplateOptions): boolean {
  return isTrue(evaluateExpression(expression, options, truthOf));
}

function evaluateExpression(
  expression: string,
  options: TemplateOptions,
  asCode = ({ used }: Code): string => used,
): Py {
  const renderer = new Renderer(options);
  let code: string;
  try {
    const tokens = new Tokens(expression);
    code = asCode(new Expressions(tokens, renderer.library).tuple());
    tokens.expect("");
  } catch (error) {
    throw locate(error, renderer.name);
  }
  return renderer.evaluate(code);
}
