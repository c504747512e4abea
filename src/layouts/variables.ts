import type { Lazy, Value } from "../templates/options.js";

/** A variable that a repo's templates can use. */
export interface Variable {
  readonly name: string;
  /** Where it is set, in words. */
  readonly from: string;
  /** The command whose output it is. */
  readonly command?: string | undefined;
  readonly value: Lazy;
}

export const BUILT_IN = "built in";
export const THIS_HOST = "this host";

export function variablesFrom(
  from: string,
  values: Readonly<Record<string, Value | Lazy>>,
): Variable[] {
  return Object.entries(values).map(([name, value]) => {
    return { name, from, value: typeof value === "function" ? value : () => value };
  });
}
