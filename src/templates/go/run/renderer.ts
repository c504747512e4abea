import { DotError } from "../../../model/errors.js";
import { maskValues, noteResult } from "../../../secrets/known-values.js";
import type { Settings } from "../directives.js";
import { GoTemplateError } from "../errors.js";
import { LIBRARY } from "../library/index.js";
import type { GoTemplateOptions } from "../options.js";
import { delimitersOf, encodeOutput, Source } from "../source.js";
import { fromBytes, joinRawBytes } from "../strings.js";
import { parse } from "../syntax/parser.js";
import { isBlank, type ParsedText } from "../syntax/tree.js";
import type { CallScope, GoFunction, GoValue } from "../values.js";
import type { Awaited } from "./awaited.js";
import { BUILTINS } from "./builtins.js";
import type { Context, Definition } from "./context.js";
import { DataCopy } from "./data-copy.js";
import { execute, type Output } from "./executor.js";
import { Limits } from "./limits.js";
import { Place } from "./place.js";

/** The output before its line endings and its encoding are applied, and where it came from. */
export interface Rendered extends Output {
  readonly source: Source;
  readonly settings: Settings;
}

interface Loaded extends ParsedText {
  readonly source: Source;
  readonly settings: Settings;
}

export function render(
  template: Buffer,
  options: GoTemplateOptions,
  awaited: Awaited,
): Promise<Rendered> {
  const source = new Source(options.sourceName ?? options.name, template);
  return awaited.retry(() => new Renderer(source, options, awaited).render());
}

/** One attempt to render a template, with all that it calls and includes. */
class Renderer {
  readonly #limits = new Limits();
  readonly #place: Place;
  readonly #partials = new Map<string, Loaded>();

  constructor(
    private readonly main: Source,
    private readonly options: GoTemplateOptions,
    private readonly awaited: Awaited,
  ) {
    this.#place = new Place(main);
  }

  render(): Rendered {
    const { name, data, partials, missingKey, leftDelimiter, rightDelimiter } = this.options;
    try {
      const file = this.#load(this.main, { missingKey, leftDelimiter, rightDelimiter });
      return this.#execute(file, data, partials);
    } catch (error) {
      if (error instanceof DotError) throw error;
      const { message, hint } = toTemplateError(error);
      throw new DotError("template", `${name}, ${this.#place}: ${maskValues(message)}`, hint);
    }
  }

  #load(source: Source, defaults: Settings): Loaded {
    this.#limits.step(source.text.length / 8);
    const settings = source.settings(defaults, (line) => this.#place.visitLine(source, line));
    try {
      const parsed = parse(source.name, source.text, delimitersOf(settings));
      for (const [name, at] of parsed.functions) this.#functionNamed(name, source, at);
      return { ...parsed, source, settings };
    } catch (error) {
      this.#place.visit(source, (error instanceof GoTemplateError && error.at) || 0);
      throw error;
    }
  }

  #execute(file: Loaded, given: GoValue, partials?: GoTemplateOptions["partials"]): Rendered {
    const { source, settings } = file;
    const [data, scope] = [new DataCopy(given), this.#scope(settings)];
    const context: Context = {
      settings,
      data,
      limits: this.#limits,
      visit: (where, at) => this.#place.visit(where, at),
      functionNamed: (name, caller) => this.#functionNamed(name, caller),
      templateNamed: (name) => this.#templateNamed(name, file, partials?.get(name)),
      call: (name, callee, args) => {
        for (const argument of args) data.complete(argument);
        return this.#call(name, callee, args, scope);
      },
    };
    return { ...execute(context, context.templateNamed(source.name)), source, settings };
  }

  #functionNamed(name: string, caller: Source, at?: number): GoFunction {
    const own = caller === this.main ? this.options.ownFunctions : undefined;
    if (own && Object.hasOwn(own, name)) return own[name] as GoFunction;
    for (const functions of [this.options.functions ?? {}, LIBRARY, BUILTINS]) {
      if (Object.hasOwn(functions, name)) return functions[name] as GoFunction;
    }
    const hint = "check its spelling; if chezmoi has this function, dot does not have it yet";
    throw new GoTemplateError(`unknown function "${name}"`, hint, at);
  }

  /** As in chezmoi, a partial replaces a `define` of its name, and its own `define`s are lost. */
  #templateNamed(name: string, file: Loaded, readPartial: (() => Buffer) | undefined): Definition {
    const partial =
      readPartial && (this.#partials.get(name) ?? this.#load(new Source(name, readPartial()), {}));
    if (partial) this.#partials.set(name, partial);
    const isReplaced = !file.templates.has(name) || !isBlank(partial?.templates.get(name) ?? []);
    const { source, templates } = partial && isReplaced ? partial : file;
    const body = templates.get(name);
    if (body) return { source, body };
    const hint = "define it in this file, or add a file of that name to .chezmoitemplates";
    throw new GoTemplateError(`there is no template "${name}"`, hint);
  }

  #scope({ formatIndent }: Settings): CallScope {
    return {
      formatIndent: formatIndent || undefined,
      awaited: (key, start) => this.awaited.get(key, start),
      allocate: (size) => this.#limits.allocate(size),
      // chezmoi gives an included template neither the partials nor the caller's directives.
      render: (name, template, data) =>
        this.#limits.nested(() => {
          this.#limits.readDeeply(data);
          const file = this.#load(new Source(name, template), {
            missingKey: this.options.missingKey,
          });
          return fromBytes(encodeOutput(this.#execute(file, data).text, file.settings));
        }),
    };
  }

  #call(name: string, callee: GoFunction, args: GoValue[], scope: CallScope): GoValue {
    const isBuiltin = callee === BUILTINS[name];
    for (const [index, argument] of args.entries()) {
      // A function of a map and its keys, such as `set`, looks only at the map's top level.
      const isShallow = isBuiltin || (callee.parameters[index] === "map" && args.length > 1);
      if (typeof argument === "string") this.#limits.read(argument.length);
      else if (!isShallow) this.#limits.readDeeply(argument);
    }
    let result: GoValue;
    try {
      result = callee.call(args, scope);
    } catch (error) {
      if (error instanceof DotError || error instanceof GoTemplateError) throw error;
      const { message } = toTemplateError(error);
      throw new GoTemplateError(
        `${name}: ${message}`,
        "correct the call, or the data that it gets",
      );
    }
    this.awaited.stopIfWaiting();
    if (args.includes(result) || (isBuiltin && name === "index")) return result;
    this.#limits.made(result);
    if (typeof result !== "string") return result;
    noteResult(args, result);
    return joinRawBytes(result);
  }
}

function toTemplateError(error: unknown): GoTemplateError {
  if (error instanceof GoTemplateError) return error;
  // JavaScript's own limits on the stack and on a string's length are mistakes in the template too.
  if (error instanceof RangeError)
    return new GoTemplateError("a value is too large, or nested too deeply", "simplify it");
  return new GoTemplateError(error instanceof Error ? error.message : String(error));
}
