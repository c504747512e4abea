import type { Path } from "../model/paths.js";

/** A number that is a float even when it is whole: `new Float(11)` prints as `11.0`. */
export class Float {
  constructor(readonly value: number) {}
}

/** The one key of the mapping that stands for a `Float` where data must be JSON. */
export const FLOAT_MARK = "\0float";

/** What a template can see. A frozen array is a tuple; a Map keeps number-like keys in order. */
export type Value =
  | null
  | boolean
  | number
  | Float
  | string
  | readonly Value[]
  | ReadonlyMap<Value, Value>
  | { readonly [key: string]: Value };

/** Computed when a template first uses it, at most once a render. It may render and may throw. */
export type Lazy = () => Value;

/** A function, or a filter, whose first argument is then the filtered value. It may throw. */
export type Callable = (args: Value[], keywords: Record<string, Value>) => Value;

export interface TemplateOptions {
  /** No include may lead out of this directory. */
  readonly repo: Path;
  /** Where an include is looked for, in order. */
  readonly searchPath: readonly Path[];
  /** Throws for an include whose bytes are not its content. */
  readonly requireContent?: ((path: Path) => void) | undefined;
  readonly variables: Readonly<Record<string, Value | Lazy>>;
  /** Throws if a template may not use this variable, or this one key of it. */
  readonly checkUse?: ((name: string, key: string | undefined) => void) | undefined;
  /** Words such as `no` and `on` that print as typed, and count as false or true in a condition. */
  readonly switches?: readonly string[] | undefined;
  readonly functions?: Readonly<Record<string, Callable>> | undefined;
  readonly filters?: Readonly<Record<string, Callable>> | undefined;
  /**
   * As in Jinja2. If they are not set, both apply only to a line that has nothing but statements
   * and comments.
   */
  readonly trimBlocks?: boolean | undefined;
  readonly lstripBlocks?: boolean | undefined;
  /** Write LF whatever the template's lines end in, as Python's Jinja2 does. */
  readonly unixLineEnds?: boolean | undefined;
  /** How errors name a text that is not a file, such as `dot.yaml, when of ~/.xinitrc`. */
  readonly name?: string | undefined;
  /** For a value in a config: its own line numbers would be taken for the config's. */
  readonly unnumbered?: boolean | undefined;
}
