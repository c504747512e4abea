import type { Problem } from "../model/errors.js";
import type { Lazy, Value } from "../templates/options.js";

/** A variable that a repo's templates can use. */
export interface Variable {
  readonly name: string;
  /** Where it is set, in words. */
  readonly from: string;
  /** The command whose output it is. */
  readonly command?: string | undefined;
  /** Whether it comes from the secret cache. */
  readonly isSecret?: boolean | undefined;
  readonly value: Lazy;
}

/** The words that print as typed, and are true or false in a condition. */
export const SWITCH = /^(?:yes|no|on|off)$/i;

export const BUILT_IN = "built in";
export const THIS_HOST = "this host";

/** A template cannot do without the usual meaning of these. */
const RESERVED = new Set(["env", "vars", "profile", "profiles", "host"]);

/** Why a host cannot have a variable of this name; undefined if it can. */
export function whyNoVariableName(name: string): Problem | undefined {
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    const hint = "use letters, digits and underscores";
    return { code: "usage", message: `"${name}" cannot be a variable's name`, hint };
  }
  if (!RESERVED.has(name)) return undefined;
  const hint =
    "choose another name; `dot profile` and `dot hosts rename` change the profile and the host";
  return { code: "usage", message: `${name} is dot's own variable`, hint };
}

export function variablesFrom(
  from: string,
  values: Readonly<Record<string, Value | Lazy>>,
): Variable[] {
  return Object.entries(values).map(([name, value]) => {
    return { name, from, value: typeof value === "function" ? value : () => value };
  });
}
