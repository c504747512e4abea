import type { RE2JS } from "re2js";
import type { CallScope } from "../../values.js";
import { toValidText } from "../bytes.js";
import { unsupported } from "../checks.js";
import { suits, translate } from "./native.js";

export interface Match {
  readonly start: number;
  readonly end: number;
  /** The text of a group, or "" if there is no such group or it took no part. */
  group(key: number | string): string;
}

/** Finds the first match that starts at `from` or later. */
export type Search = (from: number) => Match | undefined;

const CACHE_SIZE = 100;
const translated = new Map<string, ReturnType<typeof translate>>();
const compiled = new Map<string, RE2JS>();

/** The search for one of Go's patterns in a text, or nothing if the pattern is not valid. */
export function searchFor(pattern: string, text: string, scope: CallScope): Search | undefined {
  const native = cached(translated, pattern, translate);
  if (native && suits(native, text)) return nativeSearch(native.regExp, text);
  if (toValidText(pattern) !== pattern) return undefined;
  const { RE2JS, RE2JSSyntaxException } = scope.awaited("re2js", () => import("re2js"));
  try {
    return re2Search(
      cached(compiled, pattern, (source) => RE2JS.compile(source)),
      text,
    );
  } catch (error) {
    if (!(error instanceof RE2JSSyntaxException)) throw error;
    // Go takes one name for two groups, and knows more names of Unicode classes.
    if (!/^duplicate/.test(error.getDescription()) && !/\\p\{/i.test(pattern)) return undefined;
    throw unsupported(
      "this regular expression",
      "check its names of groups and of Unicode classes",
    );
  }
}

/** Every match, as Go finds them: an empty one right after another does not count. */
export function* matches(search: Search, text: string): Generator<Match> {
  let previousEnd = -1;
  for (let from = 0; from <= text.length; ) {
    const match = search(from);
    if (!match) return;
    if (match.end !== previousEnd) yield match;
    previousEnd = match.end;
    const characterSize = (text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1;
    from = match.end === from ? from + characterSize : match.end;
  }
}

function nativeSearch(regExp: RegExp, text: string): Search {
  return (from) => {
    regExp.lastIndex = from;
    const found = regExp.exec(text);
    if (!found) return undefined;
    const group = (key: number | string): string => (typeof key === "number" && found[key]) || "";
    return { start: found.index, end: found.index + found[0].length, group };
  };
}

function re2Search(pattern: RE2JS, text: string): Search {
  const matcher = pattern.matcher(toValidText(text));
  const names = new Map(Object.entries(pattern.namedGroups()));
  return (from) => {
    if (!matcher.find(from)) return undefined;
    const groups = Array.from({ length: pattern.groupCount() + 1 }, (_, index) =>
      text.slice(matcher.start(index), matcher.end(index)),
    );
    const group = (key: number | string): string =>
      groups[typeof key === "number" ? key : (names.get(key) ?? -1)] ?? "";
    return { start: matcher.start(), end: matcher.end(), group };
  };
}

function cached<T>(cache: Map<string, T>, pattern: string, make: (pattern: string) => T): T {
  if (cache.size > CACHE_SIZE) cache.clear();
  const value = cache.get(pattern) ?? make(pattern);
  cache.set(pattern, value);
  return value;
}
