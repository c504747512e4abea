import type { TemplateOptions, Value } from "./options.js";

export interface Engine {
  renderString(text: string, options: TemplateOptions): string;
  /** The value of an expression without delimiters, such as `os == 'linux'`. */
  evaluate(expression: string, options: TemplateOptions): Value;
  /** Whether an expression is true in Jinja's sense, in which `[]` and `{}` are not. */
  holds(expression: string, options: TemplateOptions): boolean;
}

/** V8's own budget, in Node 20 and in later versions. */
const USUAL_BUDGETS = [1_800_000, 13_000_000];

let engine: Promise<Engine> | undefined;

/** Loading it compiles WebAssembly, which a repo without templates should not pay for. */
export function loadEngine(): Promise<Engine> {
  engine ??= withoutOptimising(() => import("./jinja.js"));
  return engine;
}

/**
 * V8 soon starts to optimise minijinja, which takes longer than a whole run and holds up the exit.
 * A module keeps the budget that it was loaded with; the code cache needs the flags put back.
 */
async function withoutOptimising<T>(load: () => Promise<T>): Promise<T> {
  const { cachedDataVersionTag, setFlagsFromString } = await import("node:v8");
  const tag = cachedDataVersionTag();
  setFlagsFromString("--wasm-tiering-budget=2000000000");
  try {
    return await load();
  } finally {
    for (const budget of USUAL_BUDGETS) {
      if (cachedDataVersionTag() !== tag) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
    }
  }
}
