import { type GoFunction, type GoFunctions, goFunction, variadic } from "../values.js";
import { NON_ASCII, toBinary, toValidText } from "./bytes.js";

// Go changes one character into one character. The runtime also looks at the neighbors, and makes
// "SS" of "ß". The patterns with Unicode classes are inside functions, so loading compiles none.

const LATIN_1_SPACES = /[\t-\r \x85\xa0]+/;

export const CASE_FUNCTIONS: GoFunctions = {
  upper: onText(upper),
  lower: onText(lower),
  title: onText((text) =>
    text.replace(/(?<=^|[^\w\x80-\u{10ffff}]|\p{White_Space})\S/gu, titleLetter),
  ),
  untitle: onText((text) => text.replace(/(?<!\P{White_Space})\P{White_Space}/gu, lowerLetter)),
  swapcase: onText((text) =>
    text.replace(
      /([\p{Lu}\p{Lt}])|(?<!\P{White_Space})(\p{Ll})|\p{Ll}/gu,
      (letter, capital, first) =>
        (capital ? lowerLetter : first ? titleLetter : upperLetter)(letter),
    ),
  ),
  eqFold: variadic(["string", "string"], "string", (first, second, more) =>
    [second, ...more].map(fold).includes(fold(first)),
  ),
  // Sprig reads each byte as a Latin-1 character in these two, and so garbles other text.
  initials: goFunction(["string"], (text) =>
    toBinary(text)
      .split(LATIN_1_SPACES)
      .map((word) => word.charAt(0))
      .join(""),
  ),
  nospace: goFunction(["string"], (text) => {
    const words = toBinary(text).split(LATIN_1_SPACES);
    return words.length === 1 ? text : words.join("");
  }),
};

export function onText(change: (text: string) => string): GoFunction {
  return goFunction(["string"], (text, scope) => {
    scope.allocate(text.length);
    return change(toValidText(text));
  });
}

export function upper(text: string): string {
  return NON_ASCII.test(text) ? Array.from(text, upperLetter).join("") : text.toUpperCase();
}

export function lower(text: string): string {
  return NON_ASCII.test(text) ? Array.from(text, lowerLetter).join("") : text.toLowerCase();
}

function upperLetter(letter: string): string {
  const capital = letter.toUpperCase();
  if (capital.length === letter.length) return capital;
  // A Greek letter with an iota below has a capital of one character, which the runtime spells out.
  const shift = /[ᾀ-ᾇᾐ-ᾗᾠ-ᾧ]/.test(letter) ? 8 : /[ᾳῃῳ]/.test(letter) ? 9 : 0;
  return String.fromCharCode(letter.charCodeAt(0) + shift);
}

function lowerLetter(letter: string): string {
  return letter === "İ" ? "i" : letter.toLowerCase();
}

/** The capital that starts a word. Four digraphs have their own, and Georgian has none. */
function titleLetter(letter: string): string {
  if (/[\u10d0-\u10ff]/.test(letter)) return letter;
  return [..."ǅǈǋǲ"].find((title) => lower(title) === lower(letter)) ?? upperLetter(letter);
}

function fold(text: string): string {
  return toValidText(text).replace(/[^İı]+/g, (run) => lower(upper(run)));
}
