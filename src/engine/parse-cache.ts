import type { LayoutContext } from "../layouts/layout.js";
import type { Ledger } from "../ledger/ledger.js";
import { readMemo, writeMemo } from "../ledger/memos.js";
import type { Context } from "./context.js";
import { secretSearch } from "./secrets/search.js";
import { writeCache } from "./write-cache.js";

/** Keeps parsed configs in the ledger: loading a YAML parser takes longer than a clean drift. */
export function configCache(context: Context): LayoutContext["cached"] {
  return parseCache(context, (text) => mayHoldSecret(context.ledger, text));
}

/** Caches a value that is computed from a text, in the ledger, unless the text `isPrivate`. */
export function parseCache(
  context: Context,
  isPrivate?: (text: string) => Promise<boolean>,
): LayoutContext["cached"] {
  return async (name, text, parse) => {
    const known = readMemo(context.ledger, name, text);
    if (known !== undefined) return decode(known);
    const parsed = await parse();
    const output = encode(parsed);
    if (output !== undefined && !(await isPrivate?.(text)))
      writeCache(context, (ledger) => writeMemo(ledger, name, text, output));
    return parsed;
  };
}

/**
 * Whether a text must stay out of the cache, which is not encrypted. The search needs a path, and
 * gets the root, which no path rule matches.
 */
async function mayHoldSecret(ledger: Ledger, text: string): Promise<boolean> {
  const { setsSecretVariable } = await import("../secrets/names.js");
  return (
    setsSecretVariable(text) || (await secretSearch(ledger)).holdsSecret("/", Buffer.from(text))
  );
}

/** Undefined for a value that JSON would change, such as a date or an infinite number. */
function encode(value: unknown): string | undefined {
  let isExact = true;
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    if (item instanceof RegExp) return { $regexp: [item.source, item.flags] };
    const isOdd = typeof item === "number" ? !Number.isFinite(item) : typeof item === "bigint";
    const isPlain =
      typeof item !== "object" ||
      item === null ||
      Array.isArray(item) ||
      Object.getPrototypeOf(item) === Object.prototype;
    if (isOdd || !isPlain || item !== this[key]) isExact = false;
    return isOdd ? null : item;
  });
  return isExact ? json : undefined;
}

function decode<T>(json: string): T {
  if (!json.includes('"$regexp"')) return JSON.parse(json);
  return JSON.parse(json, (_, item) =>
    item?.$regexp ? new RegExp(item.$regexp[0], item.$regexp[1]) : item,
  );
}
