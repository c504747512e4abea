import { isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { hasTags } from "../../templates/jinja/index.js";
import { type JinjaRenderer, loadRenderer } from "../../templates/jinja/load.js";
import type { Callable, Lazy, TemplateOptions } from "../../templates/options.js";
import { environmentGuard } from "../environment-guard.js";
import { builtinFunctions, type EnvValues } from "./builtins.js";

/** Variables by name. None is computed before a template uses it. */
export type TemplateVariables = Readonly<Record<string, Lazy>>;

/** Jinja as dotdrop sets it up. */
export class Jinja {
  readonly functions: Record<string, Callable>;
  readonly filters: Record<string, Callable> = {};
  /**
   * The variables to try if a string of the config uses a name that is not defined yet at its
   * stage.
   */
  fallback: TemplateVariables = {};
  #engine: JinjaRenderer | undefined;

  constructor(
    private readonly repo: Repo,
    private readonly directory: Path,
    private readonly env: EnvValues,
    private readonly requireContent: TemplateOptions["requireContent"],
  ) {
    this.functions = builtinFunctions(env, directory);
  }

  /**
   * Call this before `render`, for any part of `text`. A config without tags never loads the
   * engine.
   */
  async prepare(text: string): Promise<void> {
    if (hasTags(text)) this.#engine ??= await loadRenderer();
  }

  /** The options for a template whose includes are looked for in `base`. */
  options(scope: TemplateVariables, base: Path = this.directory): TemplateOptions {
    const all: Lazy = () => new Map(Object.entries(scope).map(([name, get]) => [name, get()]));
    return {
      repo: this.repo.trusted && !isWithin(base, this.repo.path) ? base : this.repo.path,
      searchPath: [base],
      requireContent: this.requireContent,
      variables: { env: this.env, ...scope, _vars: all },
      checkUse: environmentGuard(this.repo),
      functions: this.functions,
      filters: this.filters,
      trimBlocks: true,
      lstripBlocks: true,
      unixLineEnds: true,
    };
  }

  /** Renders a value of the config or, with `base`, a generated file. Errors call it `name`. */
  render(text: string, scope: TemplateVariables, name: string, base?: Path): string {
    const { fallback } = this;
    const engine = this.#engine;
    if (!engine || !hasTags(text)) return text;
    const attempt = (seen: TemplateVariables): string =>
      engine.renderString(text, {
        ...this.options(seen, base),
        name,
        unnumbered: base === undefined,
      });
    try {
      return attempt(scope);
    } catch (error) {
      // Early versions resolved all variables together, and configs written for them rely on it.
      if (!text.match(/\w+/g)?.some((word) => word in fallback && !(word in scope))) throw error;
      return attempt({ ...fallback, ...scope });
    }
  }
}
