import { MIB } from "../../model/limits.js";
import { MISSING } from "./bridge.js";
import type { Kind } from "./python/library.js";

/** An expression in minijinja's syntax. Jinja2 lets a value be undefined until it is used. */
export interface Code {
  /** Fails if the value is undefined. */
  readonly used: string;
  /** May give an undefined value, for `is defined`, `default`, `set` and a macro's arguments. */
  readonly held: string;
  /** Whether the value is true, where that needs no call into the library. */
  readonly truth?: string;
  /** Set if this is just a name. */
  readonly name?: string;
}

export interface Arguments {
  readonly positional: readonly Code[];
  readonly keywords: readonly (readonly [name: string, value: Code])[];
}

export const quote: (text: string) => string = JSON.stringify;

/** Code that always has a value. */
export function certain(code: string): Code {
  return { used: code, held: code };
}

export function boolean(code: string): Code {
  return { used: code, held: code, truth: code };
}

export function truthOf(value: Code): string {
  return value.truth ?? operator("truth", value).used;
}

/** One of two values. Without a second it is undefined, but prints as nothing. */
export function choice(test: string, value: Code, other?: Code): Code {
  // The test often repeats a value, so that nested choices double in length.
  if (test.length > MIB) throw new RangeError();
  return {
    used: `(${value.used} if ${test} else ${other?.used ?? '""'})`,
    held: `(${value.held} if ${test}${other ? ` else ${other.held}` : ""})`,
  };
}

/** A name that the template set itself, or else a variable, which is fetched only now. */
export function variable(name: string): Code {
  const fetch = `__variable(${quote(name)})`;
  return {
    name,
    used: `(${name} if ${name} is defined else ${fetch})`,
    held: `(${name} if ${name} is defined else (${fetch} if __has(${quote(name)})))`,
  };
}

/**
 * The code for `owner` that fetches only one key. Fetching all of `env` would take longer than
 * rendering a file.
 */
export function narrowed(owner: Code, key: string): Code {
  const { name } = owner;
  return name
    ? certain(`(${name} if ${name} is defined else __variable(${quote(name)}, ${key}))`)
    : owner;
}

/** The same, where the key is an expression, and so counts only if it is a constant. */
export function narrowedFor(owner: Code, key: Code): Code {
  return /^"[^"]*"$/.test(key.used) ? narrowed(owner, key.used) : owner;
}

/**
 * Code whose value may be undefined. minijinja would turn that into none, so a marker with the name
 * stands for it, and `Bridge` reports that name.
 */
export function uncertain(code: string, written: string): Code {
  return { used: `(${code}|default({${quote(MISSING)}: ${quote(written)}}))`, held: code };
}

/** A call into the library. Its answer is a list, which is empty for an undefined value. */
export function libraryCall(
  kind: Kind,
  name: string,
  { positional, keywords }: Arguments,
  written = name,
): Code {
  const args = positional.map(({ used }) => used).join(", ");
  const named = keywords.map(([key, { used }]) => `[${quote(key)}, ${used}]`).join(", ");
  const call = (mustAnswer: string): string =>
    `__call(${quote(kind)}, ${quote(name)}, [${args}], [${named}], ${mustAnswer})[0]`;
  return { used: call(quote(written)), held: call("none") };
}

export function operator(name: string, ...positional: Code[]): Code {
  return libraryCall("operator", name, { positional, keywords: [] });
}

/** Arguments for what minijinja calls itself, such as a macro. */
export function nativeArguments({ positional, keywords }: Arguments): string {
  const named = keywords.map(([key, { held }]) => `${key}=${held}`);
  return `(${[...positional.map(({ held }) => held), ...named].join(", ")})`;
}
