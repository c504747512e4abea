import { TemplateError } from "../errors.js";
import type { Py } from "./values.js";

export type Keywords = ReadonlyMap<string, Py>;

/** A filter, test, method, operator or function. Undefined is Jinja's "no such value". */
export type Builtin = (args: Py[], keywords: Keywords) => Py | undefined;
export type Builtins = Readonly<Record<string, Builtin>>;

/** A builtin with named parameters. Those that `run` gives no default are required. */
export function takes(parameters: string, run: (...args: Py[]) => Py | undefined): Builtin {
  const names = parameters.split(" ");
  return (args, keywords) => {
    if (args.length > names.length) throw new TemplateError("too many arguments");
    const bound = [...args];
    for (const [name, value] of keywords) {
      const index = names.indexOf(name);
      if (index < args.length) throw new TemplateError(`unexpected argument "${name}"`);
      bound[index] = value;
    }
    const missing = names.slice(0, run.length).find((_, index) => bound[index] === undefined);
    if (missing) throw new TemplateError(`the argument "${missing}" is missing`);
    return run(...bound);
  };
}

/** A table's own entry, so that `constructor` is as unknown as any other name. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
