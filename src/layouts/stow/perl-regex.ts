import { DotError } from "../../model/errors.js";
import { LimitedRegExp } from "../../text/pattern-limit.js";

const ESCAPES: Readonly<Record<string, string>> = { A: "^", z: "$", Z: "$", h: "[ \\t]" };

/**
 * Escapes that mean the same in Perl and JavaScript. JavaScript takes any other letter literally.
 */
const SHARED_ESCAPES = /[bBdDsSwWfnrtx]|[^a-zA-Z]/;

const CLASSES: Readonly<Record<string, string>> = {
  alpha: "a-zA-Z",
  alnum: "a-zA-Z0-9",
  digit: "0-9",
  lower: "a-z",
  upper: "A-Z",
  space: "\\s",
  word: "\\w",
  xdigit: "0-9a-fA-F",
};

/** A Perl pattern between two anchors. What would match differently here is refused. */
export function perlRegex(pattern: string, [before, after]: Anchors, where: string): RegExp {
  const refuse = (): never => {
    throw new DotError(
      "bad-pattern",
      `${where}: cannot read "${pattern}" as a regular expression`,
      "stow's patterns are not globs: for *.md write .*\\.md",
    );
  };
  const source = pattern
    .replace(/^\(\?i\)/, "")
    .replace(/\\(.)|\[:(\w+):\]/g, (all, letter, name) => {
      if (name !== undefined) return CLASSES[name] ?? refuse();
      return SHARED_ESCAPES.test(letter) ? all : (ESCAPES[letter] ?? refuse());
    });
  try {
    return new LimitedRegExp(
      `${before}(?:${source})${after}`,
      pattern.startsWith("(?i)") ? "i" : "",
      `"${pattern}" in ${where}`,
    );
  } catch {
    return refuse();
  }
}

export type Anchors = readonly [before: string, after: string];

/** The pattern that matches exactly this text, also as a line of an ignore file. */
export function quoteRegex(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}#]/g, "\\$&").replaceAll("\n", "\\n");
}

const WILDCARDS: Readonly<Record<string, string>> = {
  "**/": "(?:.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": "[^/]",
};

/** The pattern that matches what a glob does. */
export function globRegex(glob: string): string {
  return glob.replace(/\*\*\/?|\[[^\]]+\]|\\?./gs, (token) => {
    if (/^\[.+\]$/.test(token)) return token.replace(/^\[!/, "[^");
    return WILDCARDS[token] ?? quoteRegex(token.slice(-1));
  });
}
