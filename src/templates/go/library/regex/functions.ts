import { orNilList } from "../../typed-values.js";
import { type CallScope, type GoFunctions, type GoValue, goFunction } from "../../values.js";
import { withMustForms } from "../checks.js";
import { type Match, matches, type Search, searchFor } from "./search.js";

export const REGEX_FUNCTIONS: GoFunctions = {
  regexMatch: goFunction(
    ["string", "string"],
    (pattern, text, scope) => searchFor(pattern, text, scope)?.(0) !== undefined,
  ),
  mustRegexMatch: goFunction(
    ["string", "string"],
    (pattern, text, scope) => validSearch(pattern, text, scope)(0) !== undefined,
  ),
  regexQuoteMeta: goFunction(["string"], (text, scope) => {
    scope.allocate(text.length);
    return text.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&");
  }),
  replaceAllRegex: goFunction(["string", "string", "string"], (pattern, replacement, text, scope) =>
    replaceAll(pattern, text, expander(replacement), scope),
  ),
  ...withMustForms({
    regexFind: goFunction(
      ["string", "string"],
      (pattern, text, scope) => validSearch(pattern, text, scope)(0)?.group(0) ?? "",
    ),
    regexFindAll: goFunction(["string", "string", "int"], findAll),
    regexReplaceAll: goFunction(
      ["string", "string", "string"],
      (pattern, text, replacement, scope) =>
        replaceAll(pattern, text, expander(replacement), scope),
    ),
    regexReplaceAllLiteral: goFunction(
      ["string", "string", "string"],
      (pattern, text, replacement, scope) => replaceAll(pattern, text, () => [replacement], scope),
    ),
    regexSplit: goFunction(["string", "string", "int"], split),
  }),
};

/** Gives the pieces of text that take the place of a match. */
type Replacer = (match: Match) => string[];

function validSearch(pattern: string, text: string, scope: CallScope): Search {
  const search = searchFor(pattern, text, scope);
  if (search) return search;
  throw new Error("the regular expression is not valid in Go's syntax (RE2)");
}

function findAll(pattern: string, text: string, limit: bigint, scope: CallScope): GoValue[] {
  const found: string[] = [];
  for (const match of matches(validSearch(pattern, text, scope), text)) {
    if (found.length === Number(limit)) break;
    scope.allocate(1);
    found.push(match.group(0));
  }
  return orNilList(found);
}

function split(pattern: string, text: string, limit: bigint, scope: CallScope): GoValue[] {
  const search = validSearch(pattern, text, scope);
  if (limit === 0n) return orNilList([]);
  if (pattern !== "" && text === "") return [""];
  const parts: string[] = [];
  let last = { start: 0, end: 0 };
  let count = 0;
  for (const match of matches(search, text)) {
    if (count++ === Number(limit) || parts.length === Number(limit) - 1) break;
    scope.allocate(1);
    if (match.end > 0) parts.push(text.slice(last.end, match.start));
    last = match;
  }
  return last.start === text.length ? parts : [...parts, text.slice(last.end)];
}

function replaceAll(pattern: string, text: string, replacer: Replacer, scope: CallScope): string {
  let [result, copied] = ["", 0];
  scope.allocate(text.length);
  for (const match of matches(validSearch(pattern, text, scope), text)) {
    const pieces = replacer(match);
    scope.allocate(pieces.reduce((size, piece) => size + piece.length, 0));
    result += text.slice(copied, match.start) + pieces.join("");
    copied = match.end;
  }
  return result + text.slice(copied);
}

/** A name after `$` is as long as it can be, so `$1x` is the group "1x". */
function expander(replacement: string): Replacer {
  const pieces = replacement.split(/\$(\$|[\p{L}\p{Nd}_]+|\{[\p{L}\p{Nd}_]+\})/u);
  return (match) =>
    pieces.map((piece, index) => {
      if (index % 2 === 0 || piece === "$") return piece;
      const name = piece.replace(/[{}]/g, "");
      return match.group(/^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : name);
    });
}
