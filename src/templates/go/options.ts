import type { GoFunctions, GoValue } from "./values.js";

export interface GoTemplateOptions {
  /** How errors name the template. */
  readonly name: string;
  /** chezmoi's name for it: its path in the source directory. A partial of that name replaces it. */
  readonly sourceName?: string | undefined;
  /** The template works on a copy. */
  readonly data: GoValue;
  /** Functions beside the library's, such as those that read files. They win a name. */
  readonly functions?: GoFunctions | undefined;
  /** Functions for the template's own text alone, and not for what it calls or includes. They win a name. */
  readonly ownFunctions?: GoFunctions | undefined;
  /** The texts that `{{ template "name" }}` can call. */
  readonly partials?: ReadonlyMap<string, () => Buffer> | undefined;
  /** What a missing key of a map gives. By default it is an error. */
  readonly missingKey?: "error" | "zero" | "invalid" | "default" | undefined;
  /** Defaults that the template's own directives may override. */
  readonly leftDelimiter?: string | undefined;
  readonly rightDelimiter?: string | undefined;
}
