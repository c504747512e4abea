import type { GoFunctions } from "../values.js";
import { unsupported } from "./checks.js";
import { lower, onText, upper } from "./letter-case.js";

export const WORD_CASE_FUNCTIONS: GoFunctions = {
  camelcase: onText(pascalCase),
  snakecase: onText((text) => joinWords(text, "_")),
  kebabcase: onText((text) => joinWords(text, "-")),
};

const CONNECTOR = String.raw`[\-_\p{White_Space}]`;
/** Sprig takes the characters of Chinese and Japanese for symbols. */
const LETTER = String.raw`(?:(?![\u3400-\u4d85\u4e00-\u9fcc\u{20000}-\u{2b81d}])\p{L})`;
const SMALL = String.raw`(?:(?!\p{Lu})${LETTER})`;

/** The kinds of words, each with a one-letter name. The first that matches wins. */
const WORDS = {
  c: `${CONNECTOR}+`,
  p: String.raw`\p{P}+`,
  u: String.raw`\p{Lu}${SMALL}+|\p{Lu}+(?!${SMALL})`,
  s: `${SMALL}+`,
  n: String.raw`\p{N}+`,
  o: String.raw`(?:(?!${CONNECTOR}|${LETTER})[^\p{N}\p{P}])+`,
};

function joinWords(text: string, connector: string): string {
  if (text.includes("\ufffd")) throw unsupported("words that are not UTF-8", "remove those bytes");
  const names = Object.keys(WORDS);
  const pattern = Object.values(WORDS).map((word) => `(${word})`);
  const words = [...text.matchAll(new RegExp(pattern.join("|"), "gu"))];
  const kinds = words.map((word) => names[word.indexOf(word[0], 1) - 1]).join("");
  // A number takes the small letters and numbers after it. Else it stays with the word before it.
  const groups = [...kinds.matchAll(/n[sn]*|[uso](?:n(?!s))?|[cp]/g)];
  const starts = new Set(groups.map((group) => group.index));
  return words
    .map(([word], index) => {
      if (kinds[index] === "c") return connector.repeat(word.length);
      const isApart = starts.has(index) && /[uson]{2}/.test(kinds.slice(index - 1, index + 1));
      return (isApart ? connector : "") + (kinds[index] === "u" ? capitalsToLower(word) : word);
    })
    .join("");
}

function capitalsToLower(word: string): string {
  return word.replace(/\p{Lu}+/gu, lower);
}

function pascalCase(text: string): string {
  const [, margin = "", rest = ""] = new RegExp(`^(${CONNECTOR}*)(.*)`, "su").exec(text) ?? [];
  // Sprig repeats the last character of a text that has only connectors.
  if (rest === "") return margin + margin.slice(-1);
  const word = new RegExp(`(?:^|${CONNECTOR})((?!${CONNECTOR}).)((?:(?!${CONNECTOR}).)*)`, "gsu");
  return (
    margin +
    rest.replace(
      word,
      (_, first: string, tail: string) =>
        upper(first) + (/\p{Lu}/u.test(first) ? tail.replace(/^\p{Lu}+/u, lower) : tail),
    )
  );
}
