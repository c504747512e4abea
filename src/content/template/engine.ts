import { DotError } from "../../model/errors.js";
import { lex } from "./lexer.js";
import type { TemplateOptions, Value } from "./options.js";

export interface Engine {
  renderString(text: string, options: TemplateOptions): string;
  /** The value of an expression without delimiters, such as `os == 'linux'`. */
  evaluate(expression: string, options: TemplateOptions): Value;
  /** Whether an expression is true in Jinja's sense, in which `[]` and `{}` are not. */
  holds(expression: string, options: TemplateOptions): boolean;
}

export async function loadEngine(): Promise<Engine> {
  const { Environment } = await import("minijinja-js");
  const run = <T>(
    code: string,
    options: TemplateOptions,
    task: (environment: InstanceType<typeof Environment>, context: unknown) => T,
  ): T => {
    const environment = new Environment();
    environment.enablePyCompat();
    environment.undefinedBehavior = "strict";
    environment.keepTrailingNewline = true;
    const words = new Set(code.match(/\w+/g));
    const context = Object.entries(options.variables)
      .filter(([name]) => words.has(name))
      .map(([name, value]) => [name, typeof value === "function" ? value() : value]);
    for (const [name, call] of Object.entries(options.functions ?? {})) {
      environment.addGlobal(name, (...args: Value[]) => call(args, {}));
    }
    for (const [name, call] of Object.entries(options.filters ?? {})) {
      environment.addFilter(name, (...args: Value[]) => call(args, {}));
    }
    try {
      return task(environment, Object.fromEntries(context));
    } catch (error) {
      throw new DotError("template", `${options.name}: ${error}`, "correct the template");
    }
  };
  const evaluate = (expression: string, options: TemplateOptions): Value =>
    run(expression, options, (environment, context) => environment.evalExpr(expression, context));
  return {
    evaluate,
    holds: (expression, options) =>
      evaluate(`true if (${expression}) else false`, options) === true,
    renderString(text, options) {
      const code = lex(text, options)
        .map((piece) => {
          if (piece.kind === "literal") return piece.text.replaceAll("{", '{{ "{" }}');
          return piece.kind === "output" ? `{{ ${piece.code} }}` : `{% ${piece.code} %}`;
        })
        .join("");
      return run(code, options, (environment, context) => environment.renderStr(code, context));
    },
  };
}
