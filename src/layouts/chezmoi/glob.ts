import { DotError } from "../../model/errors.js";
import { LimitedRegExp } from "../../text/pattern-limit.js";

// chezmoi's patterns are those of Go's doublestar. They are not gitignore's: each is anchored, and
// `*` also matches a leading dot.

const MAX_ALTERNATIVES = 1000;
const SPECIAL = /[*?[{\\]/;
const TOKEN = /\\.|\[[!^]?(?:\\.|[^\]\\])+\]|\*+|./gsu;

/** A test of whole paths. Throws for a pattern that chezmoi refuses too. */
export function compileGlob(pattern: string): (path: string) => boolean {
  if (!SPECIAL.test(pattern)) return (path) => path === pattern;
  const source = expandBraces(pattern)
    .map((each) => translate(each, pattern))
    .join("|");
  const expression = new LimitedRegExp(`^(?:${source})$`, "s", `"${pattern}"`);
  return (path) => expression.test(path);
}

/** The pattern that matches exactly this path. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[\]{}\\]/g, "\\$&");
}

export function isLiteralGlob(pattern: string): boolean {
  return !SPECIAL.test(pattern);
}

/** The patterns without braces that together match the same. */
export function expandBraces(pattern: string): string[] {
  const open: { before: string[]; options: string[] }[] = [];
  let current = [""];
  for (const token of pattern.match(TOKEN) ?? []) {
    const group = open.at(-1);
    if (token === "{") {
      open.push({ before: current, options: [] });
      current = [""];
    } else if (token === "," && group) {
      group.options.push(...current);
      current = [""];
    } else if (token === "}" && group) {
      const options = [...group.options, ...current];
      if (group.before.length * options.length > MAX_ALTERNATIVES)
        throw badPattern(pattern, "has too many alternatives");
      current = group.before.flatMap((start) => options.map((option) => start + option));
      open.pop();
    } else current = current.map((text) => text + token);
  }
  if (open.length > 0) throw badPattern(pattern, "has a { without its }");
  return current;
}

function translate(glob: string, whole: string): string {
  const tokens: string[] = glob.match(TOKEN) ?? [];
  let source = "";
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] ?? "";
    const [before = "/", after] = [tokens[at - 1], tokens[at + 1]];
    if (token === "/" && after === "**" && at + 2 === tokens.length) return `${source}(?:/.*)?`;
    if (token === "**" && before === "/" && after === undefined) return `${source}.*`;
    if (token === "**" && before === "/" && after === "/") {
      source += "(?:.*/)?";
      at++;
    } else source += translateToken(token, whole);
  }
  return source;
}

function translateToken(token: string, whole: string): string {
  if (token.startsWith("*")) return "[^/]*";
  if (token === "?") return "[^/]";
  if (token === "[") throw badPattern(whole, "has a [ without its ]");
  if (token === "\\") throw badPattern(whole, "ends in a backslash");
  if (!token.startsWith("[")) return literal(token.replace(/^\\/, ""));
  const [, not = "", members = ""] = /^\[([!^]?)(.+)\]$/s.exec(token) ?? [];
  const translated = members.replace(/\\?(.)(?:-\\?(.))?/gs, (_, from: string, to?: string) => {
    if (to === undefined) return literal(from);
    return from > to ? "" : `${literal(from)}-${literal(to)}`;
  });
  return not ? `[^/${translated}]` : `[${translated}]`;
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, "\\$&");
}

function badPattern(pattern: string, fault: string): DotError {
  return new DotError(
    "bad-pattern",
    `the pattern "${pattern}" ${fault}`,
    "put a backslash before a character that is meant literally",
  );
}
