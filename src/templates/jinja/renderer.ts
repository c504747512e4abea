import { Environment } from "minijinja-js";
import type { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { suggest } from "../../model/suggest.js";
import { noteResult, noteVariable } from "../../secrets/known-values.js";
import type { TemplateOptions } from "../options.js";
import { Bridge } from "./bridge.js";
import { locate, notDefined, outOfMemoryError, stepLimitError, TemplateError } from "./errors.js";
import { findInclude, missingInclude, readInclude } from "./includes.js";
import { lookUp } from "./python/builtin.js";
import { find, type Kind, type Library, libraryFor, toPython } from "./python/library.js";
import { isList, type Py, text } from "./python/values.js";
import { type LiteralSpan, type Program, translate } from "./translate.js";

/** Steps of minijinja's machine: a few seconds of work. */
const FUEL = 5_000_000;

/** Includes within includes. */
const MAX_DEPTH = 20;

/** Throwing through WebAssembly corrupts it. A value that it cannot convert fails it cleanly. */
const FAILURE = Symbol("failure");

const PLACE = /\(in file(\d+):(\d+)\)/;

/** What a passage of the outermost file puts into the output. */
export type Emit = (passage: LiteralSpan) => string;

/** One render or evaluation. It has its own environment, as a lazy variable may start another. */
export class Renderer {
  readonly #bridge = new Bridge();
  readonly #programs: Program[] = [];
  readonly #variables = new Map<string, Py>();
  readonly library: Library;
  #failure: unknown;
  /** The file and line of the tag that ran last, or is about to. */
  #place: [file: number, line: number] | undefined;

  constructor(
    private readonly options: TemplateOptions,
    private readonly emit: Emit = (passage) => passage.text,
  ) {
    this.library = libraryFor(options);
  }

  get name(): string {
    return this.options.name ?? "a template";
  }

  render(template: string): string {
    this.#add(this.name, template);
    return this.#execute((environment) => environment.renderTemplate("file0", {}));
  }

  evaluate(code: string): Py {
    return this.#bridge.receive(this.#execute((environment) => environment.evalExpr(code, {})));
  }

  #add(name: string, template: string): void {
    this.#programs.push(
      translate(this.#programs.length, name, template, this.options, this.library),
    );
  }

  /** No file can be added while minijinja runs, so meeting a new include starts the task again. */
  #execute<T>(task: (environment: Environment) => T): T {
    const environment = this.#environment();
    let isTrapped = false;
    try {
      for (let loaded = 0; ; ) {
        this.#failure = undefined;
        try {
          for (; loaded < this.#programs.length; loaded++) {
            environment.addTemplate(`file${loaded}`, this.#programs[loaded]?.code ?? "");
          }
          return task(environment);
        } catch (error) {
          isTrapped = error instanceof Error && error.name === "RuntimeError";
          if (isTrapped) throw locate(outOfMemoryError(), this.name);
          if (!(this.#failure instanceof NewInclude)) throw this.#explain(error);
          this.#add(this.#failure.path, readInclude(this.#failure.path));
        }
      }
    } finally {
      // A trap in WebAssembly leaves the environment borrowed, and freeing it then would throw.
      if (!isTrapped) environment.free();
    }
  }

  #environment(): Environment {
    const environment = new Environment();
    environment.undefinedBehavior = "strict";
    environment.debug = false;
    environment.fuel = FUEL;
    // minijinja's globals would hide a variable of the same name. Two of them are as in Jinja2.
    const hidden = ["namespace", "joiner"].filter((name) => name in this.options.variables);
    for (const name of ["debug", "range", "dict", "cycler", ...hidden])
      environment.removeGlobal(name);
    environment.addTemplate("nothing", "");
    for (const [name, callback] of Object.entries(this.#callbacks())) {
      environment.addGlobal(name, (...args: unknown[]) => {
        try {
          return callback(...(args as never[]));
        } catch (error) {
          this.#failure = error;
          return FAILURE;
        }
      });
    }
    return environment;
  }

  /** The functions that translated code calls. */
  #callbacks(): Record<string, (...args: never[]) => unknown> {
    const { options } = this;
    return {
      __has: (name: string) => lookUp(options.variables, name) !== undefined,
      __variable: (name: string, key?: string) => {
        options.checkUse?.(name, key);
        const value = this.#variable(name);
        const isNarrowed = key !== undefined && value instanceof Map;
        const used = isNarrowed
          ? new Map(value.has(key) ? [[key, value.get(key) ?? null]] : [])
          : value;
        noteVariable(name, used);
        return this.#bridge.send(used);
      },
      __text: (file: number, index: number) => {
        const passage = this.#programs[file]?.passages[index] as LiteralSpan;
        this.#place = [file, passage.nextLine];
        return this.#bridge.send(file === 0 ? this.emit(passage) : passage.text);
      },
      __call: this.#call.bind(this),
      __load: (written: unknown, optional?: boolean) =>
        this.#load(this.#bridge.receive(written), optional),
      __deeper: (depth: number) => {
        if (depth >= MAX_DEPTH) throw stepLimitError();
        return depth + 1;
      },
    };
  }

  /** `written` is how the template spells a call that must not be undefined. */
  #call(
    kind: Kind,
    name: string,
    args: unknown[],
    named: [string, unknown][],
    written?: string,
  ): unknown[] {
    const builtin = find(this.library, kind, name);
    const positional = args.map((each) => this.#bridge.receive(each));
    const result = builtin(
      positional,
      new Map(named.map(([key, each]) => [key, this.#bridge.receive(each)])),
    );
    noteResult(positional, result);
    if (result === undefined && written) throw notDefined(written);
    return result === undefined ? [] : [this.#bridge.send(result)];
  }

  #variable(name: string): Py {
    if (!this.#variables.has(name)) {
      const value = lookUp(this.options.variables, name);
      if (value === undefined)
        throw notDefined(name, suggest(name, Object.keys(this.options.variables)));
      this.#variables.set(name, toPython(typeof value === "function" ? value() : value));
    }
    return this.#variables.get(name) ?? null;
  }

  #load(written: Py, optional = false): string {
    const names = (isList(written) ? written : [written]).map(text);
    const path = findInclude(names, this.options);
    if (path === undefined && optional) return "nothing";
    if (path === undefined) throw missingInclude(names, this.options);
    const index = this.#programs.findIndex(({ name }) => name === path);
    if (index < 0) throw new NewInclude(path);
    return `file${index}`;
  }

  /** For a fault in an included file, minijinja gives only the place of the include. */
  #explain(error: unknown): DotError {
    const message = error instanceof Error ? error.message : String(error);
    const reported = PLACE.exec(message)?.slice(1).map(Number);
    const [file = 0, line] = (message.includes(' error in "') ? this.#place : reported) ?? [];
    const name = this.#programs[file]?.name ?? this.name;
    const unnumbered = file === 0 && this.options.unnumbered;
    return locate(this.#failure ?? toTemplateError(message), name, line, unnumbered);
  }
}

function toTemplateError(message: string): TemplateError {
  if (/^syntax error.*recursion/.test(message))
    return new TemplateError("the expression is too long", "split it up with `set`");
  if (/out of fuel|recursion limit|cycle in template/.test(message)) return stepLimitError();
  return message.includes(' error in "')
    ? new TemplateError("a macro has the wrong arguments, or calls itself without end")
    : new TemplateError(message.replace(/^(?:invalid operation|syntax error): | \(in \S+\)$/g, ""));
}

class NewInclude {
  constructor(readonly path: Path) {}
}
