import { expand, toPath } from "../../system/home.js";
import { parseDuration } from "../../templates/go/library/time/duration.js";
import { type GoMap, type GoValue, isStruct } from "../../templates/go/values.js";
import { parseBoolean } from "./settings.js";

/**
 * One setting as templates see it, given what the user wrote for it. chezmoi passes its config
 * through JSON, so every number is a float and a list that is not set is nil.
 */
export type Field = (given: GoValue, name: string) => GoValue;

export class WrongSetting extends Error {
  constructor(
    readonly setting: string,
    readonly expected: string,
  ) {
    super(`${setting} must be ${expected}`);
  }
}

/** `convert` gives undefined for a value of the wrong type. */
function field(expected: string, fallback: GoValue, convert: Field): Field {
  return (given, name) => {
    if (given === undefined || given === null) return fallback;
    const value = convert(given, name);
    if (value === undefined) throw new WrongSetting(name, expected);
    return value;
  };
}

export function text(fallback = ""): Field {
  return field("text", fallback, (given) => (typeof given === "string" ? given : undefined));
}

export function path(fallback = ""): Field {
  return field("a path", fallback, (given) =>
    typeof given === "string" ? given && expand(toPath(given)) : undefined,
  );
}

export function flag(fallback = false): Field {
  return field("true or false", fallback, (given) =>
    typeof given === "boolean" ? given : undefined,
  );
}

export function flagOrAuto(fallback: boolean | "auto" = "auto"): Field {
  return field('true, false or "auto"', fallback, (given) => {
    if (typeof given === "boolean") return given;
    if (typeof given !== "string") return undefined;
    return /^auto$/i.test(given) ? "auto" : parseBoolean(given);
  });
}

export function integer(fallback: number): Field {
  return field("a number", fallback, wholeNumber);
}

function wholeNumber(given: GoValue): number | undefined {
  const isNumber = typeof given === "bigint" || typeof given === "number";
  return isNumber ? Math.trunc(Number(given)) : undefined;
}

export function duration(nanoseconds: number): Field {
  return field('a duration such as "1m"', nanoseconds, (given) =>
    wholeNumber(typeof given === "string" ? parseDuration(given) : given),
  );
}

export function list(item: Field = text(), fallback: GoValue[] | null = null): Field {
  return field("a list", fallback, (given, name) => {
    const items = typeof given === "string" ? (given === "" ? [] : given.split(",")) : given;
    return Array.isArray(items) ? items.map((it) => item(it, name)) : undefined;
  });
}

/** A table with fixed keys, which the user may write in any case. */
export function table(fields: Readonly<Record<string, Field>>): Field {
  return (given, name) => {
    const written = given ?? new Map<string, GoValue>();
    if (!(written instanceof Map)) throw new WrongSetting(name, "a table");
    const lower = new Map([...written].map(([key, value]) => [key.toLowerCase(), value]));
    const values: GoMap = new Map();
    for (const [key, read] of Object.entries(fields)) {
      const value = written.get(key) ?? lower.get(key.toLowerCase());
      values.set(key, read(value, name ? `${name}.${key}` : key));
    }
    return values;
  };
}

/** A table whose keys the user chooses. Each replaces the default of that name as a whole. */
export function tableOf(item: Field, defaults?: GoMap): Field {
  return (given, name) => {
    if (!defaults && (given ?? null) === null) return null;
    const written = given ?? new Map<string, GoValue>();
    if (!(written instanceof Map)) throw new WrongSetting(name, "a table");
    const entries = [...(defaults ?? []), ...written];
    return new Map(entries.map(([key, value]) => [key, item(value, `${name}.${key}`)]));
  };
}

export function anything(given: GoValue): GoValue {
  if (typeof given === "bigint") return Number(given);
  if (Array.isArray(given)) return given.map(anything);
  if (given instanceof Map) return new Map([...given].map(([key, it]) => [key, anything(it)]));
  return isStruct(given) ? given.encoded : given;
}

const ENTRY_TYPES = "always dirs encrypted externals files remove scripts symlinks templates".split(
  " ",
);

/** Such as `["scripts"]`, or `["noscripts"]` for all others. */
export function entryTypes(): Field {
  return field("a list of entry types", [], (given, name) => {
    const words = list()(given, name) as string[];
    const chosen = new Set(words[0]?.startsWith("no") ? ENTRY_TYPES : []);
    for (const word of words.filter(Boolean)) {
      const type = word.replace(/^no/, "");
      if (type !== "all" && !ENTRY_TYPES.includes(type)) return undefined;
      for (const it of type === "all" ? ENTRY_TYPES : [type]) {
        if (type === word) chosen.add(it);
        else chosen.delete(it);
      }
    }
    return chosen.size === ENTRY_TYPES.length ? ["all"] : [...chosen].sort();
  });
}
