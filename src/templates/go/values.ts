/**
 * A value as a Go template sees it. An integer is a `bigint` and a float is a `number`. `null` is
 * Go's nil, and `undefined` is the "no value" that a missing key can give.
 */
export type GoValue =
  undefined | null | boolean | bigint | number | string | GoValue[] | GoMap | GoStruct;

/** The most characters or items in one value, and the most characters in the output. */
export const MAX_SIZE = 16 * 1024 * 1024;

export type GoMap = Map<string, GoValue>;

/** A Go struct, such as a time or a version. Templates never change one. */
export interface GoStruct {
  /** Go's name for it, such as `time.Time`. */
  readonly type: string;
  readonly fields: ReadonlyMap<string, GoValue>;
  readonly methods?: Readonly<Record<string, GoFunction>>;
  /** What its `String` method gives, if it has one. */
  readonly text?: string;
  /** What encoders write for it, if not its fields. */
  readonly encoded?: GoValue;
}

/** The types that a parameter can have, and what a function then gets. */
interface ParameterValues {
  any: GoValue;
  bool: boolean;
  int: bigint;
  float: number;
  string: string;
  list: GoValue[];
  map: GoMap;
}

export type ParameterType = keyof ParameterValues;

/** The engine checks the number and the types of the arguments before it calls a function. */
export interface GoFunction {
  readonly parameters: readonly ParameterType[];
  /** The type of any further arguments. */
  readonly rest?: ParameterType;
  /** A `DotError` passes through unchanged. Any other error is reported with the template's line. */
  call(args: GoValue[], scope: CallScope): GoValue;
}

export type GoFunctions = Readonly<Record<string, GoFunction>>;

/** What the running template offers to a function. */
export interface CallScope {
  /**
   * The result of asynchronous work, such as loading a parser. The first call for a key stops the
   * template, which starts again from the top when the work is done.
   */
  awaited<T>(key: string, start: () => Promise<T>): T;
  /** Counts characters or items against the limit on memory. Call it before making a large value. */
  allocate(size: number | bigint): void;
  /** Renders another template within the limits of this one. */
  render(name: string, template: Buffer, data: GoValue): string;
  /** From the template's `format-indent` directive. */
  readonly formatIndent: string | undefined;
}

type Arguments<Types extends readonly ParameterType[]> = {
  [Index in keyof Types]: ParameterValues[Types[Index]];
};

export function goFunction<const Types extends readonly ParameterType[]>(
  parameters: Types,
  call: (...args: [...Arguments<Types>, scope: CallScope]) => GoValue,
): GoFunction {
  return { parameters, call: (args, scope) => call(...(args as [...Arguments<Types>]), scope) };
}

/** A function whose further arguments come as one list. */
export function variadic<const Types extends readonly ParameterType[], Rest extends ParameterType>(
  parameters: Types,
  rest: Rest,
  call: (
    ...args: [...Arguments<Types>, rest: ParameterValues[Rest][], scope: CallScope]
  ) => GoValue,
): GoFunction {
  return {
    parameters,
    rest,
    call: (args, scope) =>
      call(
        ...(args.slice(0, parameters.length) as [...Arguments<Types>]),
        args.slice(parameters.length) as ParameterValues[Rest][],
        scope,
      ),
  };
}

export function isStruct(value: GoValue): value is GoStruct {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Map)
  );
}

export function deepCopy<T extends GoValue>(value: T): T {
  if (Array.isArray(value)) return value.map(deepCopy) as T;
  if (!(value instanceof Map)) return value;
  const copy: GoMap = new Map();
  for (const [key, item] of value as GoMap) copy.set(key, deepCopy(item));
  return copy as T;
}

/** Converts plain data. A whole number becomes an integer. */
function toGoValue(value: unknown): GoValue {
  if (typeof value === "number") return Number.isInteger(value) ? BigInt(value) : value;
  if (typeof value !== "object" || value === null) return value as GoValue;
  return Array.isArray(value) ? value.map(toGoValue) : toGoMap(value);
}

export function toGoMap(object: object): GoMap {
  const entries: [string, unknown][] = object instanceof Map ? [...object] : Object.entries(object);
  return new Map(entries.map(([key, item]) => [key, toGoValue(item)]));
}
